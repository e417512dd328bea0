"""Planning a survey: its size, its clusters and its cost."""

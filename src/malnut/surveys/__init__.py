"""A table becomes a Survey: column roles, cleaning, z-scores, public and synthetic data."""

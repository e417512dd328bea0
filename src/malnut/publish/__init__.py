"""Run the chapters with papermill and turn them into HTML."""

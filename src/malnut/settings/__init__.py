"""Every setting, declared once for Python, papermill, the commands, parameter files and the form."""

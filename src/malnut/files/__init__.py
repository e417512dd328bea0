"""Tables as people save them become rows and columns, with their row numbers."""

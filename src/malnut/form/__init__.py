"""``malnut app``: the chapters behind a form, in Shiny."""

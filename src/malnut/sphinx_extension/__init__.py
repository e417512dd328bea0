"""A Sphinx extension that writes the reference pages, and keeps every page off the network."""

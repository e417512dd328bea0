"""Simulations that measure how well the methods work."""

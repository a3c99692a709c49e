"""Velocity tables, one module for each layout."""

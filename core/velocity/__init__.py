"""Picks, velocity fields, moveout and stacking."""

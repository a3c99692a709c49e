"""Conventional, weighted and AB semblance."""

"""Dialogs that import and export pick tables."""

"""Surveys, tables and projects on disk."""

"""The file check: what a survey holds, its headers, and reading overrides."""

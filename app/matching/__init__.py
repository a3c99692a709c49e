"""The Source matching workspace."""

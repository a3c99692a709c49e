"""Models."""

MODELS: dict = {}

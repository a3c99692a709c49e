"""Automatic picking, and the measures that judge a pick."""

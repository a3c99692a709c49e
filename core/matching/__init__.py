"""Matching vibroseis and impulsive records."""

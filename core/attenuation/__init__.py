"""Attenuation attributes, interval Q and inverse-Q filtering."""

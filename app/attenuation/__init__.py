"""The Attenuation workspace."""

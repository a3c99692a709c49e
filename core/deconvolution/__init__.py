"""Wavelets and deconvolution."""

"""Wavelets, and Gold, Wiener and spiking deconvolution."""

"""The Deconvolution workspace."""

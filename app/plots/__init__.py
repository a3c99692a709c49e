"""Seismic panels, curve plots and what links them."""

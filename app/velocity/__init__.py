"""The Velocity workspace: a gather, its spectra and its picks."""

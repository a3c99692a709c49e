"""The fast hyperbolic Radon transform."""

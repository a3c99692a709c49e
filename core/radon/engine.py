"""The three semblances from fast Radon sums."""

from velpick.core.radon.choice import Unsuited


def log_polar_panels(gather, velocity, settings, progress, threads):
    raise Unsuited("The direct engine was used.")

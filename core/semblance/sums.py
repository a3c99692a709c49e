"""The sums along a moveout curve, and the six terms that the panels are made of.

Times count samples from time zero and offsets are fractions of the largest, as in ``Spread``.
"""

from typing import TypeAlias

from velpick.core.lanes import Lanes, at_least, inlined, splat, store, where

TERMS = 6
STACK, ENERGY, SLOPE, WEIGHTED_CROSS, WEIGHTED_STACK, WEIGHTED_ENERGY = range(TERMS)
"""With r = Σq/n: n r², Σq², (Σ(x − x̄)q)² / Σ(x − x̄)², r Σuq, r² Σu and Σuq²."""

Amplitudes: TypeAlias = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]
"""Σq, Σq², Σdq, Σw, Σwq and Σwq², with w = x²/t and d = x − the nearest live offset."""

Geometry: TypeAlias = tuple[Lanes, Lanes, Lanes]
"""n, Σd and Σd². Counting from the nearest live offset keeps Σd² − (Σd)²/n accurate."""

# Offsets whose variance is under this share of their mean square are one offset, to float32.
_LEAST_VARIANCE = 1e-5


@inlined
def no_amplitudes() -> Amplitudes:
    zero = splat(0)
    return zero, zero, zero, zero, zero, zero


@inlined
def with_sample(sums: Amplitudes, q: Lanes, d: Lanes, w: Lanes) -> Amplitudes:
    """Add one trace; ``q`` and ``w`` are zero in the lanes where it is not live."""
    wq = w * q
    return (
        sums[0] + q,
        sums[1] + q * q,
        sums[2] + d * q,
        sums[3] + w,
        sums[4] + wq,
        sums[5] + wq * q,
    )


@inlined
def with_offset(sums: Geometry, live: Lanes, d: Lanes) -> Geometry:
    """Add one trace in the lanes where it is live."""
    d = where(live, d, 0)
    return sums[0] + where(live, 1, 0), sums[1] + d, sums[2] + d * d


@inlined
def store_terms(
    terms: Lanes,
    at: int,
    stride: int,
    amplitudes: Amplitudes,
    geometry: Geometry,
    nearest: Lanes,
    tau: Lanes,
    min_fold: int,
) -> None:
    """Write the six terms ``stride`` apart, from ``terms[at]``."""
    q, qq, dq, w, wq, wqq = amplitudes
    n, d, dd = geometry
    enough = n > min_fold - 0.5
    share = where(enough, 1 / at_least(n, 1), 0)
    r = q * share
    variance, covariance = dd - d * d * share, dq - d * r
    sloped = enough & (variance > dd * _LEAST_VARIANCE)
    xx = dd + nearest * (2 * d + n * nearest)
    c = where(enough & (xx > 1e-24), tau * n / xx, 0)
    store(terms, at + STACK * stride, q * r)
    store(terms, at + ENERGY * stride, where(enough, qq, 0))
    store(terms, at + SLOPE * stride, where(sloped, covariance / variance * covariance, 0))
    store(terms, at + WEIGHTED_CROSS * stride, c * wq * r)
    store(terms, at + WEIGHTED_STACK * stride, c * w * r * r)
    store(terms, at + WEIGHTED_ENERGY * stride, c * wqq)

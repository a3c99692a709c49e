"""A recorder's bias and drift, which are coherent along any curve without being an event."""

from dataclasses import replace

import numpy as np

from velpick.core.traces import Gather

_WINDOW_S = 0.5
_ROUNDING = 1e-5


def without_bias(gather: Gather) -> Gather:
    """The gather less each trace's running mean over 0.5 s. Muted samples stay zero."""
    from scipy.ndimage import uniform_filter1d

    samples, live = gather.samples, gather.samples != 0
    length = 2 * min(round(_WINDOW_S / 2 / gather.time.step), gather.time.count) + 1
    sums, counts = (
        uniform_filter1d(values, length, axis=1, output=np.float32, mode="constant")
        for values in (samples, live.astype(np.float32))
    )
    rest = (samples - sums / np.maximum(counts, np.float32(0.5 / length))) * live
    rest[np.abs(rest).max(axis=1) < _ROUNDING * np.abs(samples).max(axis=1)] = 0
    return replace(gather, samples=rest)

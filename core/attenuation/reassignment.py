"""The compiled loop that moves each Wigner-Ville cell to its centre of gravity."""

from velpick.core.compiled import kernel
from velpick.core.traces import Floats


@kernel(fastmath=True)
def move_cells(
    plane: Floats,
    timed: Floats,
    slope: Floats,
    floors: Floats,
    signed_hz: Floats,
    nyquist_hz: float,
    furthest: int,
    start: int,
    sums: Floats,
) -> None:
    last, lowest_hz = len(sums) - 2, signed_hz.min()
    bins_per_hz = (sums.shape[2] - 1e-3) / nyquist_hz
    for row in range(len(plane)):
        for column in range(len(signed_hz)):
            energy = plane[row, column]
            if energy <= floors[row]:
                continue
            sample = start + row + min(max(timed[row, column] / energy, -furthest), furthest)
            if sample < 0 or sample > last:
                continue
            hz = signed_hz[column] - slope[row, column] / energy
            if signed_hz[column] < 0 and hz < lowest_hz:
                hz += nyquist_hz  # The flank of energy near the Nyquist frequency, not leakage.
            hz = min(max(hz, 0.0), nyquist_hz)
            early, cell = int(sample), int(hz * bins_per_hz)
            late_share = energy * (sample - early)
            sums[early, 0, cell] += energy - late_share
            sums[early, 1, cell] += (energy - late_share) * hz
            sums[early + 1, 0, cell] += late_share
            sums[early + 1, 1, cell] += late_share * hz

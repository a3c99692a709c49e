"""The demo line, its 3D counterpart, and random lines on which to measure picking."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from velpick.core.synthetic.catalogue import Model
from velpick.core.synthetic.marine import Events, MarineModel, water_multiples
from velpick.core.traces import Floats, Location, Sampling

WATER_VELOCITY = 1500.0
_BIN_M = 25.0

# Time at the middle in s, dip across the whole in s, fold in s, velocity of the layer above in
# m/s, amplitude at zero offset, and its change out to the far offset.
_MARKERS = np.array(
    [
        (0.50, 0.08, 0.004, WATER_VELOCITY, 1.00, -0.15),
        (0.72, 0.10, 0.012, 1950, -0.60, 0.10),
        (1.18, 0.14, 0.030, 2400, 0.80, -0.10),
        (1.40, 0.17, 0.045, 2900, -0.70, 0.10),
        (1.84, 0.21, 0.065, 3250, 0.75, -1.50),
        (2.14, 0.24, 0.080, 3700, 0.85, -0.20),
        (2.44, 0.27, 0.090, 4100, -0.65, 0.10),
        (2.78, 0.30, 0.100, 4400, 0.70, -0.10),
        (3.15, 0.32, 0.105, 4800, -0.60, 0.05),
        (3.55, 0.33, 0.110, 5100, 0.65, -0.10),
    ]
)
REVERSING_MARKER = 4
"""The position, among the demo's true picks, of the event whose polarity reverses."""


def demo_line(*, multiples: bool = True, small: bool = False) -> MarineModel:
    """Dipping, folded layers under half a second of water: CDPs 101 to 300, 48-fold, 4 s.

    The small line, for tests, has CDPs 101 to 124, 24-fold, to 2.5 s, and a sixth of the relief.
    """
    count = 24 if small else 200
    along = np.linspace(-0.5, 0.5, count) / (6 if small else 1)
    coordinates = np.column_stack([_BIN_M * np.arange(count), np.zeros(count)])
    locations = tuple(range(101, 101 + count))
    return _demo("velpick demo line", locations, coordinates, along, 0 * along, multiples, small)


def demo_survey(*, multiples: bool = True, small: bool = False) -> MarineModel:
    """The demo's layers in 3D, on a rotated grid with a ragged outline and missing bins.

    Inlines run from 1001 and crosslines from 2001: 16 by 20 bins, or 6 by 7 when small.
    """
    shape = (6, 7) if small else (16, 20)
    i, j = (index.ravel() for index in np.indices(shape))
    across, along = i / (shape[0] - 1) - 0.5, j / (shape[1] - 1) - 0.5
    inside = (across + along < 0.65) & (along - across > -0.8)
    kept = inside & ((7 * i + 3 * j) % 23 != 11)
    i, j = i[kept], j[kept]
    locations = tuple(zip((1001 + i).tolist(), (2001 + j).tolist(), strict=True))
    places = _BIN_M * (j + 1j * i) * np.exp(1j * np.radians(25))
    coordinates = np.column_stack([places.real, places.imag])
    relief = 0.1 if small else 0.25
    along, across = relief * along[kept], relief * across[kept]
    return _demo("velpick demo 3D survey", locations, coordinates, along, across, multiples, small)


def _demo(
    title: str,
    locations: tuple[Location, ...],
    coordinates: Floats,
    along: Floats,
    across: Floats,
    multiples: bool,
    small: bool,
) -> MarineModel:
    """The demo's layers at positions given as fractions of the full line's length."""
    middle_s, dip_s, fold_s, layer_velocities, intercepts, gradients = _MARKERS[
        : 6 if small else None
    ].T
    u, w = along[:, None], across[:, None]
    folding = np.cos(7.5 * u + 0.25 * middle_s) + 0.25 * np.sin(19 * u + 9 * w + middle_s)
    marker_times_s = middle_s + dip_s * (u + 0.6 * w) - fold_s * (folding - 0.3)
    trend = 1 + (0.07 * u - 0.05 * w + 0.015 * np.sin(7.5 * u)) * (middle_s > middle_s[0])
    marker_moments = np.cumsum(
        (layer_velocities * trend) ** 2 * np.diff(marker_times_s, prepend=0.0), axis=1
    )
    # A level counts markers: 2.5 is halfway from the third to the fourth.
    random = np.random.default_rng(2)
    levels = np.concatenate(
        [
            layer + np.linspace(0, 1, beds + 2)[1:-1] + random.uniform(-0.3, 0.3, beds) / (beds + 1)
            for layer, beds in enumerate(np.rint(np.diff(middle_s) / 0.05).astype(int))
        ]
    )
    beds = len(levels)
    markers = np.arange(len(middle_s))
    levels = np.concatenate([markers, levels])
    times_s, moments = (
        np.array([np.interp(levels, markers, row) for row in table])
        for table in (marker_times_s, marker_moments)
    )
    bed_amplitudes = random.choice([-1, 1], beds) * random.uniform(0.06, 0.24, beds)
    fading = 1 + 0.5 * np.sin(random.uniform(4, 14, beds) * (u + w) + random.uniform(0, 7, beds))
    steady = np.ones_like(marker_times_s)
    primaries = Events(
        times_s,
        np.sqrt(moments / times_s),
        np.hstack([intercepts * steady, bed_amplitudes * fading]),
        np.hstack([gradients * steady, -0.2 * bed_amplitudes * fading]),
    )
    echoes = water_multiples(primaries.only(markers[:1]), (0.7, 0.5, 0.36, 0.26, 0.18)).joined(
        water_multiples(primaries.only(markers[1:]), (0.55,))
    )
    return MarineModel(
        title,
        locations,
        coordinates + np.array([431_000.0, 6_072_000.0]),
        100.0 + (100.0 * np.arange(24) if small else 60.0 * np.arange(48)),
        Sampling(0.0, 0.004, 626 if small else 1001),
        primaries,
        markers,
        echoes if multiples else None,
        noise=0.12,
    )


def random_line(
    seed: int,
    *,
    cdps: int = 9,
    reflectors: int = 14,
    noise_db: float = 0.0,
    multiples: tuple[float, ...] = (1.0, 1.0),
    reversing: float = 0.5,
    water_s: tuple[float, float] = (0.3, 0.9),
) -> MarineModel:
    """A layered marine line drawn at random: 60 offsets from 150 to 3100 m, and 4.5 s.

    Args:
        noise_db: the RMS of the noiseless gather over that of the noise.
        multiples: the strength against its primary of a multiple with 1, 2, ... extra trips
            through the water. Every reflector has them.
        reversing: the share of the reflectors whose polarity reverses along the spread.
        water_s: the range of the sea bed's time.
    """
    random = np.random.default_rng(seed)
    sea_bed_s = random.uniform(*water_s)
    shares = random.uniform(0.5, 1.5, reflectors - 1)
    thicknesses_s = np.append(
        sea_bed_s, shares / shares.sum() * (random.uniform(3.4, 4) - sea_bed_s)
    )
    burial_s = np.cumsum(thicknesses_s) - thicknesses_s / 2 - sea_bed_s
    layer_velocities = random.uniform(1600, 1900) + random.uniform(350, 850) * burial_s
    layer_velocities *= random.uniform(0.88, 1.12, reflectors)
    layer_velocities = np.append(WATER_VELOCITY, np.maximum(layer_velocities[1:], 1550))

    along = np.arange(cdps)[:, None] - cdps // 2
    # The sine keeps a long line's layers from thinning away.
    sway = 20 * np.sin(along / 20)
    thicknesses_s = thicknesses_s * (1 + random.uniform(-0.005, 0.005, reflectors) * sway)
    drift = np.append(0.0, random.uniform(-0.002, 0.002, reflectors - 1))
    times_s = np.cumsum(thicknesses_s, axis=1)
    moments = np.cumsum((layer_velocities * (1 + drift * sway)) ** 2 * thicknesses_s, axis=1)

    intercepts = random.choice([-1, 1], reflectors) * random.uniform(0.5, 1.0, reflectors)
    reverses = random.permutation(reflectors) < round(reversing * reflectors)
    slopes = np.where(
        reverses, random.uniform(-2.4, -1.6, reflectors), random.uniform(-0.4, 0.2, reflectors)
    )
    steady = np.ones_like(times_s)
    primaries = Events(
        times_s, np.sqrt(moments / times_s), intercepts * steady, intercepts * slopes * steady
    )
    quiet = MarineModel(
        f"velpick random line {seed}",
        tuple(range(1, cdps + 1)),
        np.column_stack([_BIN_M * np.arange(cdps), np.zeros(cdps)]),
        150.0 + 50.0 * np.arange(60),
        Sampling(0.0, 0.004, 1126),
        primaries,
        np.arange(reflectors),
        water_multiples(primaries, multiples) if multiples else None,
        noise=0.0,
        seed=seed,
    )
    signal = float(quiet.gather(quiet.locations[cdps // 2]).samples.std())
    return replace(quiet, noise=signal * 10 ** (-noise_db / 20))


def _write_line(path: Path) -> None:
    demo_line().write(path)


def _write_line_without_multiples(path: Path) -> None:
    demo_line(multiples=False).write(path)


def _write_survey(path: Path) -> None:
    demo_survey().write(path)


MODELS = {
    "line": Model(
        "the demo line: dipping layers, noise, multiples, a polarity reversal", _write_line
    ),
    "line-no-multiples": Model("the demo line without multiples", _write_line_without_multiples),
    "survey-3d": Model("the demo's layers in 3D, with a ragged outline and gaps", _write_survey),
}

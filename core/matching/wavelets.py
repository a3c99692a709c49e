"""Estimates of the sides' wavelets after each step of a match, and the steps' own filters."""

import numpy as np

from velpick.core.deconvolution.filtering import tukey
from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.matching.design import Chain, MatchDesign
from velpick.core.matching.flow import Step
from velpick.core.matching.pairs import spread
from velpick.core.matching.spectra import FrequencyGrid, Spectrum, cross_spectrum, minimum_phase
from velpick.core.traces import Floats

Gallery = dict[str, dict[int, Wavelet]]
"""For each title, the wavelet or the filter of each side that has one."""

_STAGES: tuple[tuple[str, str, tuple[Step, ...]], ...] = (
    ("Shaped", "Shaping", ("ideal pilot", "shaping")),
    ("Deconvolved", "Spiking", ("spiking",)),
    ("Band-passed", "Band-pass", ("band-pass",)),
    ("Tied", "Correction", ("correction",)),
)
_REACH_S = 0.08
_DRAWN_REACH_S = 0.5
_TRACES = 48


def step_filters(design: MatchDesign) -> Gallery:
    """What each step does to each side, and all of it at once. Correlation is left out."""
    every = tuple(step for _, _, steps in _STAGES for step in steps)
    gallery: Gallery = {}
    for _, title, steps in (*_STAGES, ("", "All steps", every)):
        filters = {
            side: _short(design.flow.grid, _product(design, chain, steps))
            for side, chain in enumerate(design.chains)
            if chain.steps.keys() & steps
        }
        if filters:
            gallery[title] = filters
    return gallery


def step_wavelets(design: MatchDesign) -> Gallery:
    """The wavelets as recorded (once correlated) and after each step that is taken.

    Amplitudes are the traces' smoothed spectra. The reference's phase is what the flow assumes;
    the other side's differs from it as the paired traces do, so a mis-tie is seen, not hidden.
    """
    grid, chains = design.flow.grid, design.chains
    recorded = [_assumed_phase(design, side) for side in range(len(chains))]
    if tie := design.tie:
        fixed, moved = tie.reference, 1 - tie.reference
        later = [_phase(_product(design, chain, _after_correlation(chain))) for chain in chains]
        measured, trust = _paired_phase(design)
        assumed = recorded[moved] * later[moved]
        final = trust * measured * recorded[fixed] * later[fixed] + 0.1 * (1 - trust) * assumed
        recorded[moved] = _phase(final) / later[moved]
    gallery: Gallery = {}
    taken: tuple[Step, ...] = ()
    for title, _, steps in (("As recorded", "", ()), *_STAGES):
        if steps and not any(chain.steps.keys() & steps for chain in chains):
            continue
        taken += steps
        gallery[title] = {}
        for side, chain in enumerate(chains):
            response = _product(design, chain, taken)
            amplitude = _amplitude(design, chain, response)
            gallery[title][side] = _short(grid, amplitude * recorded[side] * _phase(response))
    return gallery


def _after_correlation(chain: Chain) -> tuple[Step, ...]:
    return tuple(step for step in chain.steps if step != "correlation")


def _product(design: MatchDesign, chain: Chain, steps: tuple[Step, ...]) -> Spectrum:
    spectra = [chain.steps[step] for step in steps if step in chain.steps]
    return np.prod([design.flow.grid.ones, *spectra], axis=0)


def _phase(spectrum: Spectrum) -> Spectrum:
    return np.exp(1j * np.angle(spectrum))


def _short(grid: FrequencyGrid, spectrum: Spectrum) -> Wavelet:
    reach = min(round(_DRAWN_REACH_S / grid.interval_s), grid.size // 4)
    taps = grid.taps(spectrum, reach)
    return Wavelet(taps.samples * tukey(2 * reach + 1, 0.3), grid.interval_s, reach)


def _amplitude(design: MatchDesign, chain: Chain, response: Spectrum) -> Floats:
    traces = chain.design_traces[spread(np.arange(len(chain.design_traces)), _TRACES)]
    filtered = design.flow.taps(response).convolve(traces * tukey(traces.shape[1], 0.2))
    return np.sqrt(design.flow.grid.smooth_power(filtered, _REACH_S))


def _assumed_phase(design: MatchDesign, side: int) -> Spectrum:
    chain, grid = design.chains[side], design.flow.grid
    if "shaping" in chain.steps:
        return 1 / _phase(_product(design, chain, ("ideal pilot", "shaping", "spiking")))
    if design.records.sides[side].source == "vibroseis":
        return grid.ones
    return _phase(minimum_phase(_amplitude(design, chain, grid.ones), 0.01))


def _paired_phase(design: MatchDesign) -> tuple[Spectrum, Floats]:
    """The phase of the matched side against the reference, and its squared coherence."""
    tie, grid = design.tie, design.flow.grid
    assert tie
    rows = spread(np.arange(len(tie.samples[0])), _TRACES)
    a, b = (
        design.operators.apply(tie.samples[side][rows], np.full(len(rows), side))[:, tie.window]
        for side in (tie.reference, 1 - tie.reference)
    )
    reach = min(max(round(2 * _REACH_S / grid.interval_s), 2), grid.size // 4)

    def smoothed(first: Floats, second: Floats) -> Spectrum:
        lags = grid.taps(cross_spectrum(first, second, grid.size), reach).samples
        return grid.spectrum(Wavelet(lags * tukey(len(lags), 1.0), grid.interval_s, reach))

    cross, powers = smoothed(a, b), np.abs(smoothed(a, a) * smoothed(b, b))
    return _phase(cross), np.minimum(np.abs(cross) ** 2 / (powers + 1e-7 * powers.max()), 1)

"""The operators that take one source's records to the common wavelet, step by step."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from velpick.core.deconvolution.filtering import live_traces
from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.errors import SettingError, VelpickError
from velpick.core.io.wavelet_files import read_signal
from velpick.core.matching.acquisition import Sweep, corner_response, load_sweep, sweep_likeness
from velpick.core.matching.bandpass import band_amplitude, exact_band_pass, recursive_band_pass
from velpick.core.matching.records import Source
from velpick.core.matching.settings import MatchSettings
from velpick.core.matching.shaping import (
    impulsive_filter,
    mean_power,
    signature_filter,
    spiking_filter,
    sweep_gate,
    unswept_power,
    vibroseis_filter,
)
from velpick.core.matching.spectra import FrequencyGrid, Spectrum
from velpick.core.traces import Floats, Sampling

Step: TypeAlias = Literal[
    "correlation", "ideal pilot", "shaping", "spiking", "band-pass", "correction"
]
Steps: TypeAlias = dict[Step, Spectrum]

_BAND_SLACK = 1.15


@dataclass(frozen=True, eq=False)
class Flow:
    """What is known of the acquisition, on a grid that holds it. ``notes`` grows as it is used."""

    settings: MatchSettings
    time: Sampling
    grid: FrequencyGrid
    sweep: Sweep | None
    recorder: Spectrum
    receiver: Spectrum
    signature: Spectrum | None
    notes: list[str] = field(default_factory=list)

    @property
    def pilot(self) -> Spectrum:
        """S·F: the sweep as the recorder has it."""
        assert self.sweep
        given = self.settings.sweep
        has_passed = given.pilot and not given.ideal_pilot
        return self.grid.spectrum(self.sweep.signal) * (1 if has_passed else self.recorder)

    def taps(self, *spectra: Spectrum) -> Wavelet:
        """One filter for all these spectra, with every lag that can reach within a trace."""
        return self.grid.taps(np.prod([self.grid.ones, *spectra], axis=0), self.time.count - 1)

    def listening_s(self, traces: Floats, recorded_s: float, name: str) -> float | None:
        """For vibroseis that is not yet correlated, the last time that correlation leaves."""
        stated = self.settings.sweep.records
        if self.sweep is None and stated == "uncorrelated":
            raise SettingError(
                f"{name} cannot be correlated with no sweep: give --sweep or --pilot."
            )
        if self.sweep is None or stated == "correlated":
            return None
        last_s = recorded_s - self.sweep.signal.time.last
        if last_s < self.time.first + 16 * self.time.step:
            if stated == "auto":
                return None
            raise VelpickError(
                f"{name} ends at {recorded_s:g} s, no later than the sweep, so it is correlated "
                "already or cut short: check the sweep's length, or leave out --records."
            )
        if stated == "auto":
            likeness = sweep_likeness(traces, self.sweep)
            if likeness < 0.3:
                return None
            if likeness < 0.6:
                raise VelpickError(
                    f"{name} is longer than the sweep and may or may not be correlated: "
                    "give --records correlated or --records uncorrelated."
                )
            self.notes.append(
                f"The vibroseis of {name} still holds the sweep, so it is correlated, which leaves "
                f"{last_s:.4g} s; if it was correlated already, give --records correlated."
            )
        return last_s

    def shaping_steps(self, source: Source, traces: Floats, name: str) -> Steps:
        """Shaping, spiking and band-pass for correlated traces, which come out with an RMS of 1."""
        settings, grid, level = self.settings.shaping, self.grid, self.settings.shaping.prewhitening
        spiking: Spectrum
        shaping, band_pass = impulsive_filter(self.receiver), self._band_pass()
        gate = grid.ones
        if self.sweep:
            power = np.abs(self.pilot) ** 2
            gate = sweep_gate(power)
            self._check_band(name)
            if source == "vibroseis":
                self._check_traces_suit_sweep(traces, power, name)
        elif source == "vibroseis":
            raise SettingError(
                f"The vibroseis of {name} cannot be shaped with no sweep: "
                "give --sweep F1 F2 SECONDS or --pilot FILE, or else --no-shaping."
            )
        if self.signature is not None:
            wavelet = power if source == "vibroseis" else self.recorder * self.signature
            steps: Steps = {
                "shaping": shaping * signature_filter(wavelet, grid.hertz, settings.signature_cut)
            }
        else:
            length_s = self._operator_s(traces, name)
            if source == "vibroseis":
                causal = vibroseis_filter(power, level)
                # No short operator could undo S₀F₀ at the sweep's ends, and it is known exactly.
                shaping, known = shaping * causal * gate, causal.conj()
                heard = mean_power(grid, traces) * np.abs(shaping * known) ** 2
                unheard = unswept_power(grid.hertz, heard, gate, settings.band[0])
                spiking = known * spiking_filter(
                    grid, heard + unheard + level * heard.mean(), length_s
                )
            else:
                shaping = shaping * impulsive_filter(self.recorder)
                heard = mean_power(grid, traces)
                spiking = spiking_filter(grid, heard + level * heard.mean(), length_s)
                # The band-pass's flanks reach past the sweep, where only this source has signal.
                band_pass = band_pass * gate
            steps = {"shaping": shaping, "spiking": spiking}
        steps["band-pass"] = band_pass
        shaped = live_traces(self.taps(*steps.values()).convolve(traces))
        steps["band-pass"] = steps["band-pass"] / np.sqrt(np.mean(shaped**2))
        return steps

    def _operator_s(self, traces: Floats, name: str) -> float:
        length_s, window_s = self.settings.shaping.operator_length, traces.shape[1] * self.time.step
        if window_s < 2 * length_s:
            raise SettingError(
                f"{name} has {window_s:g} s to design a spiking operator of {length_s:g} s on, "
                "and needs twice that: widen --times, or shorten --operator-length."
            )
        return length_s

    def _band_pass(self) -> Spectrum:
        settings, grid = self.settings.shaping, self.grid
        check_below_nyquist(settings.band, self.time, "--band")
        if settings.band_design == "exact":
            return exact_band_pass(grid, settings.band, settings.slopes)
        response = recursive_band_pass(grid, settings.band, settings.slopes, settings.order)
        wanted = band_amplitude(grid.hertz, settings.band, settings.slopes)
        miss_db = 20 * np.abs(np.log10(np.abs(response[wanted > 0.1]) / wanted[wanted > 0.1])).max()
        if not miss_db < 8:
            self.notes.append(
                f"The Yule-Walker filter of order {settings.order} misses the band-pass by "
                f"{miss_db:.0f} dB: try another --order, or --band-design exact."
            )
        return response

    def _check_band(self, name: str) -> None:
        assert self.sweep
        settings, (low_hz, high_hz) = self.settings.shaping, self.sweep.band_hz
        band, swept = settings.band, self.sweep.band_name
        excess = max(low_hz / band[0], band[1] / high_hz)
        if excess > 1.01:
            message = (
                f"The band-pass of {band[0]:g}-{band[1]:g} Hz for {name} reaches outside {swept}, "
                "where vibroseis has no signal: give both sources a --band within the sweep."
            )
            if excess > _BAND_SLACK:
                raise SettingError(message)
            self.notes.append(message)
        if self.signature is not None and settings.signature_cut[1] > high_hz:
            self.notes.append(
                f"The cut ends at {settings.signature_cut[1]:g} Hz, outside {swept}, so the "
                "wavelets will differ: give both sources a lower --signature-cut."
            )

    def _check_traces_suit_sweep(self, traces: Floats, power: Floats, name: str) -> None:
        assert self.sweep
        swept, heard = self.sweep.band_name, self.grid.smooth_power(traces, 0.2)
        outside = heard[power < 1e-3 * power.mean()].sum() / heard.sum()
        if outside > 0.15:
            self.notes.append(
                f"{outside:.0%} of the energy of the vibroseis in {name} lies outside {swept} "
                "and is dropped: check the sweep, and which traces are vibroseis."
            )


def prepare_flow(settings: MatchSettings, time: Sampling) -> Flow:
    """Read the files that ``settings`` names, for records on this axis."""
    notes: list[str] = []

    def read(path: str | None, what: str, zero_s: float = 0.0) -> Wavelet | None:
        if not path:
            return None
        signal = read_signal(path, time.step, what, zero_s)
        notes.extend(signal.notes)
        return signal.wavelet.normalised()

    recording = settings.recording
    sweep = load_sweep(settings.sweep, time.step) if settings.sweep.is_given else None
    pulse = read(recording.pulse_test, "a pulse test", recording.pulse_zero)
    receiver = read(recording.receiver_response, "a receiver's response")
    signature = read(settings.shaping.signature, "a source signature")
    grid = FrequencyGrid.holding(
        time.step, time.count, sweep.signal if sweep else None, pulse, receiver, signature
    )
    if pulse and (peak_s := pulse.time.values[np.argmax(np.abs(pulse.samples))]) > 0.03:
        notes.append(
            f"{recording.pulse_test} peaks at {peak_s:g} s, and impulsive records are moved up by "
            "about as much; if the pulse went in after time zero, give --pulse-zero."
        )
    return Flow(
        settings,
        time,
        grid,
        sweep,
        grid.spectrum(pulse) if pulse else corner_response(grid, recording),
        grid.spectrum(receiver) if receiver else grid.ones,
        grid.spectrum(signature) if signature else None,
        [*(sweep.notes if sweep else ()), *notes],
    )


def check_below_nyquist(band_hz: tuple[float, float], time: Sampling, flag: str) -> None:
    if band_hz[1] > 0.5 / time.step:
        raise SettingError(
            f"The band of {band_hz[0]:g}-{band_hz[1]:g} Hz reaches past the Nyquist frequency of "
            f"{0.5 / time.step:g} Hz: give a lower {flag}."
        )

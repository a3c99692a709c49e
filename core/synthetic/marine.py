"""A layered marine survey whose reflections are exact hyperbolas, so its velocities are known."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from velpick.core.io.headers import new_headers
from velpick.core.io.segy_writer import segy_writer
from velpick.core.traces import Floats, Gather, Integers, Location, Sampling, Section
from velpick.core.velocity.picks import PickTable, VelocityFunction
from velpick.core.wavelets import ricker

_OVERSAMPLING = 2
_WAVELET_ROOM_S = 0.09


@dataclass(frozen=True, eq=False)
class Events:
    """Hyperbolas t² = τ² + x²/v² with amplitude a + b x/x_max; each array is location by event."""

    times_s: Floats
    velocities: Floats
    intercepts: Floats
    gradients: Floats

    def _arrays(self) -> tuple[Floats, ...]:
        return self.times_s, self.velocities, self.intercepts, self.gradients

    def joined(self, *others: "Events") -> "Events":
        columns = zip(*(events._arrays() for events in (self, *others)), strict=True)
        return Events(*(np.hstack(column) for column in columns))

    def only(self, events: Integers) -> "Events":
        return Events(*(array[:, events] for array in self._arrays()))


def water_multiples(primaries: Events, strengths: tuple[float, ...]) -> Events:
    """Each primary after 1, 2, ... more trips through the water, whose bottom is the first event.

    After n trips τ' = τ + n τw and v'² τ' = v² τ + n vw² τw. The sea surface flips the sign at
    each, and ``strengths[n − 1]`` scales the amplitude.
    """
    water_s, water_velocity = primaries.times_s[:, :1], primaries.velocities[:, :1]
    orders = []
    for trips, strength in enumerate(strengths, 1):
        times_s = primaries.times_s + trips * water_s
        moment = primaries.velocities**2 * primaries.times_s + trips * water_velocity**2 * water_s
        scale = strength * (-1) ** trips
        orders.append(
            Events(
                times_s,
                np.sqrt(moment / times_s),
                scale * primaries.intercepts,
                scale * primaries.gradients,
            )
        )
    return orders[0].joined(*orders[1:])


@dataclass(frozen=True, eq=False)
class MarineModel:
    """Gathers in metres, made on request; the same location always gives the same samples.

    Attributes:
        coordinates: (x, y) of each location.
        markers: the primaries that a processor would pick, sea bed first.
        noise: the RMS of the noise, which has the wavelet's band and a little more.
        phase_deg: the constant phase of the Ricker wavelet.
    """

    title: str
    locations: tuple[Location, ...]
    coordinates: Floats
    offsets: Floats
    time: Sampling
    primaries: Events
    markers: Integers
    multiples: Events | None
    noise: float
    peak_hz: float = 25.0
    phase_deg: float = 0.0
    seed: int = 0

    def true_picks(self, every: int = 1) -> PickTable:
        """The markers' times and RMS velocities at every ``every``-th location."""
        markers = self.primaries.only(self.markers)
        rows = list(zip(self.locations, markers.times_s, markers.velocities, strict=True))
        return PickTable({at: VelocityFunction.through(t, v) for at, t, v in rows[::every]})

    def gather(self, location: Location) -> Gather:
        row = self._rows[location]
        samples = self._traces(self._arrivals, row, self.offsets, self.noise)
        return Gather(samples, self.time, self.offsets, "m", location)

    def zero_offset_section(self) -> Section:
        """The primaries alone, without noise. In 3D the traces are numbered from 1."""
        rows = range(len(self.locations))
        samples = np.vstack([self._traces(self.primaries, row, np.zeros(1), 0.0) for row in rows])
        if isinstance(self.locations[0], tuple):
            return Section(samples, self.time, np.array(rows) + 1, "Trace")
        return Section(samples, self.time, np.array(self.locations))

    def write(self, path: Path | str) -> None:
        """Write the gathers as SEG-Y, in order of location."""
        history = [self.title, "Synthetic: hyperbolic reflections from a layered marine model."]
        with segy_writer(path, self.time, "m", history) as writer:
            for row, location in enumerate(self.locations):
                writer.append(self.gather(location).samples, self._headers(row))

    def _headers(self, row: int) -> Integers:
        location = self.locations[row]
        x, y = self.coordinates[row]
        if isinstance(location, tuple):
            numbers = {"cdp": row + 1, "inline": location[0], "crossline": location[1]}
        else:
            numbers = {"cdp": location}
        # Coordinates are stored in decimetres.
        places = {
            "cdp_x": x,
            "cdp_y": y,
            "source_x": x - self.offsets / 2,
            "source_y": y,
            "receiver_x": x + self.offsets / 2,
            "receiver_y": y,
        }
        return new_headers(
            len(self.offsets),
            offset=np.rint(self.offsets).astype(int),
            coordinate_scalar=-10,
            **numbers,
            **{name: np.rint(10 * value).astype(int) for name, value in places.items()},
        )

    @cached_property
    def _rows(self) -> dict[Location, int]:
        return {location: row for row, location in enumerate(self.locations)}

    @cached_property
    def _arrivals(self) -> Events:
        return self.primaries.joined(self.multiples) if self.multiples else self.primaries

    @cached_property
    def _period(self) -> int:
        """Samples in the FFT: enough that no wavelet wraps around."""
        return 128 * -(-(self.time.count + round(_WAVELET_ROOM_S / self.time.step)) // 128)

    @cached_property
    def _wavelet_spectrum(self) -> np.ndarray:
        lags_s = np.fft.fftfreq(self._period) * self._period * self.time.step
        spectrum = np.fft.rfft(ricker(lags_s, self.peak_hz)) * np.exp(
            1j * np.radians(self.phase_deg)
        )
        return spectrum.astype(np.complex64)

    @cached_property
    def _noise_spectrum(self) -> Floats:
        """Amplitudes that turn unit Gaussian real and imaginary parts into noise of unit RMS."""
        hz = np.fft.rfftfreq(self._period, self.time.step)
        corners = np.array([0.1, 0.3, 2.2, 2.8]) * self.peak_hz
        shape = np.interp(hz, corners, [0, 1, 1, 0])
        return np.asarray(shape * self._period / (2 * np.linalg.norm(shape)), np.float32)

    def _traces(self, events: Events, row: int, offsets: Floats, noise: float) -> Floats:
        bins = self._period // 2 + 1
        spikes = self._spikes(events, row, offsets)
        spectrum = np.fft.rfft(spikes)[:, :bins] * self._wavelet_spectrum
        if noise:
            random = np.random.default_rng([self.seed, row])
            draws = random.standard_normal((len(offsets), 2 * bins), np.float32)
            spectrum += draws.view(np.complex64) * (noise * self._noise_spectrum)
        traces = np.fft.irfft(spectrum, self._period)[:, : self.time.count]
        return np.ascontiguousarray(traces, np.float32)

    def _spikes(self, events: Events, row: int, offsets: Floats) -> Floats:
        """Each arrival spread over four fine samples by cubic weights, which keeps its time."""
        length = self._period * _OVERSAMPLING
        x = offsets[:, None]
        times_s = np.hypot(events.times_s[row], x / events.velocities[row])
        amplitudes = events.intercepts[row] + events.gradients[row] * x / self.offsets.max()
        recorded = times_s <= self.time.last
        positions = times_s[recorded] * (_OVERSAMPLING / self.time.step)
        whole = positions.astype(np.int64)
        f = positions - whole
        weights = (
            -f * (f - 1) * (f - 2) / 6,
            (f + 1) * (f - 1) * (f - 2) / 2,
            -(f + 1) * f * (f - 2) / 2,
            (f + 1) * f * (f - 1) / 6,
        )
        cells = np.nonzero(recorded)[0] * length + whole + np.arange(-1, 3)[:, None]
        shares = np.array(weights) * amplitudes[recorded]
        spikes = np.bincount(cells.ravel(), shares.ravel(), len(offsets) * length)
        return spikes.reshape(len(offsets), length).astype(np.float32)

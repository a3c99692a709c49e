"""The attribute sections by name: what each is, and its values on any traces of a volume."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from velpick.core.attenuation import windows
from velpick.core.attenuation.gradient import absorption_gradient, frequency_amplitude
from velpick.core.attenuation.q_section import inverse_q_traces
from velpick.core.attenuation.scale import scale_moments, scale_of
from velpick.core.attenuation.settings import AttributeSettings, RatioSettings
from velpick.core.attenuation.volume import Volume
from velpick.core.attenuation.wigner import NEARBY_S, centroid_moments, reassigned_moments
from velpick.core.attenuation.windows import Mask
from velpick.core.jobs.batch import LOCAL, Execution, run_parts
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.settings import fields_of
from velpick.core.traces import Floats, Integers

_SAMPLES_AT_ONCE = 100_000
"""Keeps a batch of traces and its intermediate arrays within the processor's cache."""
_TRUSTED_ODDS = 5


@dataclass(frozen=True)
class Kind:
    """``absorption`` completes the words "absorption shows"."""

    title: str
    unit: str
    absorption: str
    is_q: bool = False


KINDS = {
    "scale-centroid": Kind("Centroid of scale", "no unit", "high, from the layer downward"),
    "centroid": Kind("Centroid frequency", "Hz", "low, from the layer downward"),
    "reassigned-centroid": Kind("Reassigned centroid", "Hz", "low, from the layer downward"),
    "gradient": Kind("Absorption gradient", "amplitude/Hz", "high, but so does any bright event"),
    "amplitude": Kind("Amplitude", "amplitude", "low beneath the layer, most at high frequency"),
    "inverse-q": Kind("1/Q", "no unit", "high, in the layer", is_q=True),
    "inverse-q-error": Kind(
        "Standard error of 1/Q", "no unit", "where 1/Q is over twice this", True
    ),
}

CENTROIDS = ("scale-centroid", "centroid", "reassigned-centroid")


_OWN_FIELDS = {
    "scale-centroid": ("blank", "morlet"),
    "centroid": ("blank", "time_window"),
    "reassigned-centroid": ("blank", "time_window", "lag_window"),
    "gradient": ("spectrum_window",),
    "amplitude": ("spectrum_window", "frequency"),
}


def fields_used(name: str) -> tuple[str, ...]:
    """The names of the settings on which an attribute depends."""
    if KINDS[name].is_q:
        return tuple(field.name for field in fields_of(RatioSettings))
    return ("smooth_time", "smooth_traces", "high_cut", *_OWN_FIELDS[name])


@dataclass(frozen=True)
class Attribute:
    """One of ``KINDS`` with its settings."""

    name: str
    settings: AttributeSettings = field(default_factory=AttributeSettings)
    ratio: RatioSettings = field(default_factory=RatioSettings)

    @classmethod
    def using(cls, name: str, settings: AttributeSettings, ratio: RatioSettings) -> "Attribute":
        """The attribute with the settings that it uses, and the others at their defaults."""
        if KINDS[name].is_q:
            return cls(name, ratio=ratio)
        return cls(name, AttributeSettings(**{f: getattr(settings, f) for f in fields_used(name)}))

    @property
    def kind(self) -> Kind:
        return KINDS[self.name]

    @property
    def title(self) -> str:
        at = f" at {self.settings.frequency:g} Hz" if self.name == "amplitude" else ""
        return self.kind.title + at

    @property
    def description(self) -> str:
        nature = "" if self.kind.is_q else "; a relative attribute, not Q"
        return f"{self.title} ({self.kind.unit}){nature}. Absorption shows {self.kind.absorption}."

    @property
    def caption(self) -> str:
        """The description in a few words."""
        if self.name == "inverse-q-error":
            return "of the spectral ratio"
        if self.kind.is_q:
            return "red: absorbs; grey: unresolved"
        way = "raises" if self.kind.absorption.startswith("high") else "lowers"
        return f"relative; absorption {way} it"

    def span_in(self, volume: Volume) -> int:
        """The side of the block of traces that one value depends on."""
        if self.kind.is_q:
            return self.ratio.span_in(volume.grid.is_cube)
        return self.settings.smooth_traces


@dataclass(frozen=True, eq=False)
class AttributeValues:
    """Float32 values with NaN for a blank; only 1/Q has a standard ``error``."""

    values: Floats
    error: Floats | None = None

    @property
    def unresolved(self) -> Mask:
        """Where there is a value, but it lies within two standard errors of zero."""
        if self.error is None:
            return np.zeros(self.values.shape, bool)
        return np.abs(self.values) < 2 * self.error

    @property
    def doubts(self) -> tuple[str, ...]:
        """Absorption cannot make 1/Q negative, so those cells count the false positive ones."""
        if self.error is None:
            return ()
        if not (cells := np.count_nonzero(np.isfinite(self.values))):
            return (
                "1/Q has no estimate here: the record is too short, or its band too narrow, for "
                "these windows.",
            )
        above, below = (np.mean(sign * self.values > 2 * self.error) for sign in (1, -1))
        if below <= above / _TRUSTED_ODDS:
            return ()
        share = self.values.size / cells
        return (
            f"1/Q is resolved above zero in {share * above:.1%} of the cells but below zero in "
            f"{share * below:.1%}, which absorption cannot cause. Expect as many false highs: "
            "lengthen the separation, and limit the band.",
        )

    @classmethod
    def joined(cls, parts: Iterable["AttributeValues"]) -> "AttributeValues":
        results = list(parts)
        errors = [result.error for result in results if result.error is not None]
        values = np.concatenate([result.values for result in results])
        return cls(values, np.concatenate(errors) if errors else None)


def attribute_traces(
    volume: Volume,
    indices: Integers,
    attribute: Attribute,
    samples: slice = slice(None),
    progress: Progress = no_progress,
) -> AttributeValues:
    """The attribute at these traces and samples, on this thread.

    A trace's values do not depend on which other traces or samples are asked for.
    """
    if attribute.kind.is_q:
        inverse_q, error = inverse_q_traces(volume, indices, attribute.ratio, samples, progress)
        return (
            AttributeValues(inverse_q, error)
            if attribute.name == "inverse-q"
            else AttributeValues(error)
        )
    values = np.empty((len(indices), volume.time.part(samples).count), np.float32)
    if attribute.settings.smooth_traces == 1:
        for part in _batches(len(indices), volume):
            progress(part.start / len(indices))
            terms = _terms(volume.read(indices[part]), volume.time.step, attribute)
            values[part] = _divide(attribute, terms.moment, terms.weight, terms.shown)[:, samples]
            if attribute.name not in CENTROIDS:
                values[part] *= terms.peaks
        return AttributeValues(values)
    done = 0
    for tile in volume.grid.tiles(indices, attribute.settings.smooth_traces):
        shape = (len(tile.sources), values.shape[1])
        moment, weight, shown = np.empty(shape), np.empty(shape), np.empty(shape, bool)
        for part in _batches(len(tile.sources), volume):
            progress(done / len(indices))
            terms = _terms(volume.read(tile.sources[part]), volume.time.step, attribute)
            units = (terms.peaks**2,) * 2 if attribute.name in CENTROIDS else (terms.peaks, 1.0)
            moment[part] = terms.moment[:, samples] * units[0]
            weight[part] = terms.weight[:, samples] * units[1]
            shown[part] = terms.shown[:, samples]
        # A sample too faint by itself is shown where its neighbours are not.
        shown = (tile.sum(shown.astype(np.float32)) > 0) & (weight[tile.centres] > 0)
        values[tile.own] = _divide(attribute, tile.sum(moment), tile.sum(weight), shown)
        done += len(tile.own)
    return AttributeValues(values)


def attribute_section(
    volume: Volume,
    indices: Integers,
    attribute: Attribute,
    execution: Execution = LOCAL,
    progress: Progress = no_progress,
) -> AttributeValues:
    """``attribute_traces`` shared among worker threads."""
    parts = np.array_split(indices, -(-len(indices) // 288))
    task = partial(attribute_traces, volume, attribute=attribute)
    return AttributeValues.joined(run_parts(task, parts, execution, progress))


def edge_zone(attribute: Attribute, values: Floats, samples: Floats, step_s: float) -> Mask:
    """Where a mute or a trace's end spoils the values.

    That is the cone of influence √2·w₀/(2πf_w) for the centroid of scale, and 3σ for the rest,
    with half the windows' separation added for 1/Q.
    """
    settings, ratio = attribute.settings, attribute.ratio
    reach_s: float | Floats
    if attribute.kind.is_q:
        reach_s = 3 * ratio.sigma_s(ratio.separation) + ratio.separation / 2
    elif attribute.name == "scale-centroid":
        reach_s = np.sqrt(2) * settings.morlet / (2 * np.pi * scale_of(values))
    else:
        reach_s = 3 * (
            settings.time_window if attribute.name in CENTROIDS else settings.spectrum_window
        )
    distance_s = windows.distance_to_edge(windows.live_samples(samples, step_s), step_s)
    return (distance_s < reach_s) & np.isfinite(values)


@dataclass(frozen=True, eq=False)
class _Terms:
    """An attribute before its division, of traces that were divided by ``peaks``."""

    moment: Floats
    weight: Floats
    shown: Mask
    peaks: Floats


def _terms(samples: Floats, step_s: float, attribute: Attribute) -> _Terms:
    settings = attribute.settings
    traces, peaks = windows.unit_peak(samples)
    live = windows.live_samples(traces, step_s)
    if settings.high_cut is not None:
        traces = windows.high_cut(traces, step_s, settings.high_cut)
    moment, weight = _MOMENTS[attribute.name](traces, step_s, settings)
    moment *= live
    weight = weight * live
    if settings.smooth_time:
        moment, weight = (
            windows.smooth(term, settings.smooth_time, step_s) * live for term in (moment, weight)
        )
    if attribute.name not in CENTROIDS:
        return _Terms(moment, weight, live, peaks)
    nearby = windows.largest_nearby(weight, round(NEARBY_S / step_s))
    # Single precision holds no signal 100 dB below a trace's peak, only rounding.
    shown = weight > 1e-10 * weight.max(axis=-1, keepdims=True)
    nearby *= settings.blank
    return _Terms(moment, weight, shown & (weight > nearby), peaks)


def _divide(attribute: Attribute, moment: Floats, weight: Floats, shown: Mask) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        ratio = moment / weight
        values = scale_of(ratio) if attribute.name == "scale-centroid" else ratio
    values[~(shown & np.isfinite(values))] = np.nan
    return values


def _batches(count: int, volume: Volume) -> list[slice]:
    size = max(_SAMPLES_AT_ONCE // volume.time.count // 16 * 16, 4)
    return [slice(start, start + size) for start in range(0, count, size)]


_ONE = np.ones(1, np.float32)

_MOMENTS: dict[str, Callable[[Floats, float, AttributeSettings], tuple[Floats, Floats]]] = {
    "scale-centroid": lambda x, step, s: scale_moments(x, step, s.morlet),
    "centroid": lambda x, step, s: centroid_moments(x, step, s.time_window),
    "reassigned-centroid": lambda x, step, s: reassigned_moments(
        x, step, s.time_window, s.lag_window
    ),
    "gradient": lambda x, step, s: (absorption_gradient(x, step, s.spectrum_window), _ONE),
    "amplitude": lambda x, step, s: (
        frequency_amplitude(x, step, s.spectrum_window, s.frequency),
        _ONE,
    ),
}

"""The one prepared gather that the spectra, the correction and the stack all see."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from velpick.core.conditioning import condition
from velpick.core.io.survey import Survey
from velpick.core.project import Preparation
from velpick.core.traces import Gather, Location
from velpick.core.velocity.field import VelocityField
from velpick.core.velocity.moveout import remove_moveout
from velpick.core.velocity.mutes import apply_mutes, mute_at
from velpick.core.velocity.picks import PickTable
from velpick.core.velocity.settings import ConditioningSettings
from velpick.core.velocity.statics import apply_statics, static_shifts

__all__ = ["bin_by_offset", "mute_at", "prepare_gather", "prepare_gathers"]


def prepare_gather(
    survey: Survey,
    location: Location,
    span: int,
    preparation: Preparation,
    true_amplitude: bool = False,
) -> Gather:
    """Read a gather or supergather and prepare it.

    In order: killed traces are zeroed; delivered moveout is removed; statics; time-power gain and
    band-pass; mutes; AGC and balancing, unless ``true_amplitude``. Those two come last so that
    muted noise does not set the gain.
    """
    return _prepared(survey, survey.gather(location, span), preparation, true_amplitude)


def prepare_gathers(
    survey: Survey, locations: Sequence[Location], preparation: Preparation
) -> Iterator[Gather]:
    """``prepare_gather`` of each location, all read at once in the order of the file.

    In a survey sorted by shot, neighbouring CDPs lie side by side, so this takes far fewer reads.
    """
    gathers = [survey.gather_indices(location) for location in locations]
    in_order = np.sort(np.concatenate([np.empty(0, np.int64), *gathers]))
    block = survey.read_traces(in_order)
    for location, indices in zip(locations, gathers, strict=True):
        rows, offsets = in_order.searchsorted(indices), survey.offsets[indices]
        in_one_run = len(rows) and (np.diff(rows) == 1).all()
        samples = block[rows[0] : rows[-1] + 1] if in_one_run else block[rows]
        gather = Gather(samples, survey.time, offsets, survey.length_unit, location, indices)
        yield _prepared(survey, gather, preparation, true_amplitude=False)


def _prepared(
    survey: Survey, gather: Gather, preparation: Preparation, true_amplitude: bool
) -> Gather:
    if preparation.killed:
        killed = np.array([i in preparation.killed for i in gather.trace_indices.tolist()], bool)
        gather = replace(gather, samples=np.where(killed[:, None], 0, gather.samples))
    if preparation.applied_moveout:
        gather = _without_moveout(survey, gather, preparation.applied_moveout)
    if preparation.statics.statics != "none":
        headers = survey.read_headers(gather.trace_indices)
        gather = apply_statics(gather, static_shifts(headers, preparation.statics))
    filtering, levelling = _stages(preparation.conditioning)
    gather = apply_mutes(
        replace(gather, samples=condition(gather.samples, gather.time, filtering)),
        mute_at(preparation.top_mutes, gather.location),
        mute_at(preparation.inner_mutes, gather.location),
    )
    if true_amplitude:
        return gather
    return replace(gather, samples=condition(gather.samples, gather.time, levelling))


@lru_cache(maxsize=8)
def _stages(settings: ConditioningSettings) -> tuple[ConditioningSettings, ConditioningSettings]:
    """What comes before the mutes, and what comes after them."""
    return replace(settings, agc=None, balance=False), replace(settings, time_power=0.0, band=None)


def bin_by_offset(gather: Gather, width: float | None = None, span: int = 1) -> Gather:
    """Average the live samples of the traces in each bin of absolute offset, for display.

    Each trace of the result lies at the mean offset of its bin and stands for no trace of the
    file. ``width`` is in the gather's length unit; by default there are as many bins as traces in
    one CDP of a supergather of ``span`` CDPs (in 3D, span × span).
    """
    live = gather.live
    if not live.any():
        return gather
    distances, samples = np.abs(gather.offsets[live]), gather.samples[live]
    if not width:
        joined = span**2 if isinstance(gather.location, tuple) else span
        width = float(np.ptp(distances)) / max(round(len(distances) / joined) - 1, 1) or 1.0
    order = np.argsort(distances, kind="stable")
    distances, samples = distances[order], samples[order]
    _, starts, counts = np.unique(
        np.floor((distances - distances[0]) / width + 0.5), return_index=True, return_counts=True
    )
    fold = np.add.reduceat(samples != 0, starts, dtype=np.int32)
    means = np.add.reduceat(samples, starts, dtype=float) / np.maximum(fold, 1)
    offsets = np.add.reduceat(distances, starts) / counts
    return Gather(
        means.astype(np.float32), gather.time, offsets, gather.length_unit, gather.location
    )


def _without_moveout(survey: Survey, gather: Gather, table: PickTable) -> Gather:
    """Each trace of a supergather was corrected with the function of its own CDP."""
    if table.length_unit != survey.length_unit:
        table = table.converted(survey.length_unit)
    field, indices = VelocityField(table), gather.trace_indices
    words = (survey.inlines, survey.crosslines) if survey.is_3d else (survey.cdps,)
    keys = np.column_stack([word[indices] for word in words])
    samples = np.zeros_like(gather.samples)
    for key in np.unique(keys, axis=0).tolist():
        rows = (keys == key).all(axis=1)
        part = Gather(gather.samples[rows], gather.time, gather.offsets[rows])
        function = field.function_at((key[0], key[1]) if survey.is_3d else key[0])
        samples[rows] = remove_moveout(part, function).samples
    return replace(gather, samples=samples)

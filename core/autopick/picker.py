"""Automatic picks at any locations of a survey, on threads or on a cluster."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from velpick.core.autopick.corridor import Corridors
from velpick.core.autopick.detection import find_reflections, seek_reflections
from velpick.core.autopick.merging import manual_part
from velpick.core.autopick.neighbours import nearest_locations, same_events
from velpick.core.autopick.reflections import Reflections
from velpick.core.autopick.selection import Constraints, select_primaries
from velpick.core.autopick.uncertainty import half_width
from velpick.core.errors import VelpickError
from velpick.core.io.survey import Survey
from velpick.core.jobs.batch import LOCAL, Execution, run_parts
from velpick.core.jobs.progress import Progress, no_progress, stage
from velpick.core.project import Project
from velpick.core.traces import Gather, Location
from velpick.core.velocity.picks import Pick, PickTable, VelocityFunction
from velpick.core.velocity.preparation import prepare_gather

_FIRST_PASS_SHARE = 0.9
_FAINT = 9.0
"""Under this median significance, a gather is tried again with the adjacent ones joined."""
_CLEARER = 1.2
_WIDER = 1.5
_MOST_WIDER_TRACES = 180


class _Site(NamedTuple):
    location: Location
    constraints: Constraints


class _Findings(NamedTuple):
    """The first pass at a location: every reflection, and the primaries among them."""

    found: Reflections
    unaided: VelocityFunction


def automatic_picks(
    survey: Survey,
    project: Project,
    locations: Iterable[Location],
    execution: Execution = LOCAL,
    progress: Progress = no_progress,
) -> dict[Location, tuple[Pick, ...]]:
    """New picks at ``locations``, in the survey's unit, for ``merging.with_automatic``.

    The gathers are prepared, joined and scanned as the project says.
    A first pass picks each gather by itself. A second weighs those picks against the neighbours',
    whether made just now or already in the project. Neither depends on the order of the work.
    """
    survey.require_moveout()
    table = in_unit_of(survey, project.picks)
    sites = _sites(survey, project, table, sorted({survey.locate(at) for at in locations}))
    # Each task carries the settings, but only the picks that bear on its own location.
    settings = replace(project, picks=PickTable(), guide=None)
    first = list(
        run_parts(
            partial(_first_pass, survey, settings),
            sites,
            execution,
            stage(progress, 0, _FIRST_PASS_SHARE),
        )
    )
    chosen = [site.location for site in sites]
    known = table.with_functions({at: f.unaided for at, f in zip(chosen, first, strict=True)})
    functions = list(known.functions.values())
    neighbours = (
        [functions[index] for index in nearest]
        for nearest in nearest_locations(chosen, list(known.functions))
    )
    second = run_parts(
        partial(_second_pass, survey, settings),
        list(zip(sites, first, neighbours, strict=True)),
        execution,
        stage(progress, _FIRST_PASS_SHARE, 1),
    )
    return dict(zip(chosen, second, strict=True))


def in_unit_of(survey: Survey, table: PickTable) -> PickTable:
    """The table in the survey's length unit."""
    same = table.length_unit == survey.length_unit
    return table if same else table.converted(survey.length_unit)


def _sites(
    survey: Survey, project: Project, table: PickTable, locations: list[Location]
) -> list[_Site]:
    guide = in_unit_of(survey, project.guide or PickTable())
    for name, given in (("guide", guide), ("picks", table)):
        if given and given.is_3d != survey.is_3d:
            kind = "inline and crossline" if survey.is_3d else "CDP"
            raise VelpickError(
                f"{survey.path} is located by {kind}, unlike the {name}: use a table made for it."
            )
    manual = PickTable({at: manual_part(function) for at, function in table.functions.items()})
    corridors = Corridors(guide, manual, project.corridor)
    unit = survey.length_unit
    scan = project.spectrum.velocity_axis(unit)
    return [_Site(at, Constraints(scan, unit, manual.at(at), corridors.at(at))) for at in locations]


def _first_pass(survey: Survey, project: Project, site: _Site) -> _Findings:
    gather = prepare_gather(survey, site.location, project.analysis.span, project.preparation)
    found = find_reflections(gather, project.spectrum)
    primaries = select_primaries(found, site.constraints)
    is_faint = not primaries or np.median(primaries.significances) < _FAINT
    if is_faint and (supergather := _wider_gather(survey, project, gather)):
        around = find_reflections(supergather, project.spectrum, thorough=False)
        clearer = select_primaries(around, site.constraints)
        # Over steep dips the joined gathers blur each other, and the single one is better.
        if clearer.significances.sum() > _CLEARER * primaries.significances.sum():
            found, primaries = around, clearer
    picks = VelocityFunction.through(primaries.times_s, primaries.velocities).picks
    return _Findings(found, VelocityFunction(picks + site.constraints.manual.picks))


def _wider_gather(survey: Survey, project: Project, gather: Gather) -> Gather | None:
    """One more CDP on every side; None if that adds too little."""
    if _WIDER * gather.fold > _MOST_WIDER_TRACES:
        return None
    wider = prepare_gather(survey, gather.location, project.analysis.span + 2, project.preparation)
    rows = np.flatnonzero(wider.live)
    if len(rows) < _WIDER * gather.fold:
        return None
    rows = rows[np.linspace(0, len(rows) - 1, min(len(rows), _MOST_WIDER_TRACES)).astype(int)]
    return Gather(wider.samples[rows], wider.time, wider.offsets[rows], wider.length_unit)


def _second_pass(
    survey: Survey, project: Project, part: tuple[_Site, _Findings, list[VelocityFunction]]
) -> tuple[Pick, ...]:
    site, (found, unaided), neighbours = part
    missing = [
        (pick.time_s, pick.velocity)
        for function in neighbours
        for pick, matches in zip(function.picks, same_events(found, function).T, strict=True)
        if not matches.any() and pick.time_s > 0
    ]
    if missing:
        gather = prepare_gather(survey, site.location, project.analysis.span, project.preparation)
        found = seek_reflections(gather, project.spectrum, found, missing)
    return tuple(
        Pick(
            round(reflection.time_s, 5),
            float(f"{reflection.velocity:.5g}"),
            automatic=True,
            uncertainty=float(f"{half_width(reflection.error):.3g}"),
        )
        for reflection in select_primaries(found, site.constraints, neighbours, unaided)
    )

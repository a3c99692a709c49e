"""Edits of whole functions and tables: adopt, copy, scale, import and automatic picking."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from velpick.app.kit import dialogs
from velpick.app.kit.workspace import Workspace
from velpick.app.session import Session
from velpick.core.errors import VelpickError
from velpick.core.io.findings import counted
from velpick.core.jobs.progress import Progress
from velpick.core.settings import Settings, setting
from velpick.core.traces import Location, location_label
from velpick.core.velocity.field import VelocityField
from velpick.core.velocity.picks import Pick, PickTable, VelocityFunction


@dataclass(frozen=True)
class Scaling(Settings):
    percent: float = setting(
        100.0, "Scale to", "Every velocity here becomes this share of what it is.",
        unit="%", minimum=10, maximum=1000, step=1,
    )  # fmt: skip


@dataclass(frozen=True)
class Corridor(Settings):
    percent: float = setting(
        10.0, "Half width", "How far from the guide automatic picks may lie.",
        unit="%", minimum=0.5, maximum=90, step=1,
    )  # fmt: skip


@dataclass(frozen=True)
class CdpRange(Settings):
    cdps: tuple[int, int] = setting((0, 0), "CDPs", "First and last CDP.", metavar=("A", "B"))


@dataclass(frozen=True)
class BinRange(Settings):
    inlines: tuple[int, int] = setting((0, 0), "Inlines", "First and last.", metavar=("A", "B"))
    crosslines: tuple[int, int] = setting(
        (0, 0), "Crosslines", "First and last.", metavar=("A", "B")
    )


class FunctionEditor:
    """Each method is one menu entry, and one step of undo."""

    def __init__(self, session: Session, workspace: Workspace) -> None:
        self._session, self._workspace = session, workspace
        self._copied: tuple[VelocityFunction, PickTable] | None = None

    def adopt(self) -> None:
        session, project = self._session, self._session.project
        function = session.surrounding_field.picks_at(session.location)
        if not function and project.guide:
            guide = VelocityField(project.guide, project.stack.interpolation)
            function = guide.picks_at(session.location)
        if function:
            rounded = {round(pick.time_s, 4): pick for pick in function.picks}
            picks = (Pick(t, round(p.velocity, 1), round(p.eta, 4)) for t, p in rounded.items())
            session.set_function("Adopt function", VelocityFunction(tuple(picks)))
        else:
            self._workspace.say("There is nothing to adopt: pick another location first.")

    def copy(self) -> None:
        if function := self._session.function:
            self._copied = function, self._session.project.picks
            self._workspace.say(f"Copied {counted(len(function), 'pick')}")

    def paste(self) -> None:
        if self._copied is None:
            self._workspace.say("Copy a function first.")
            return
        function, source = self._copied
        unit = self._session.project.picks.length_unit
        function = PickTable({0: function}, source.length_unit).converted(unit).at(0)
        self._session.set_function("Paste function", _by_hand(function))

    def scale(self) -> None:
        if asked := dialogs.ask_settings(self._workspace, "Scale this function", Scaling()):
            scaled = self._session.function.scaled(asked.percent / 100)
            self._session.set_function("Scale function", _by_hand(scaled))

    def clear(self) -> None:
        self._session.set_function("Clear function", VelocityFunction())

    def export_table(self) -> None:
        from velpick.app.tables.export import export_picks

        session = self._session
        assert session.survey
        if path := export_picks(
            self._workspace, session.project, session.survey, project_path=session.project_path
        ):
            self._workspace.say(f"Wrote {path}")

    def import_table(self, path: Path | None = None) -> None:
        table, session = self._ask_for_table("Import", path), self._session
        if table is None:
            return
        picked = session.project.picks.functions
        if both := [location for location in table.functions if location in picked]:
            question = f"{counted(len(both), 'location')} of the table are picked already."
            answer = dialogs.ask(self._workspace, question, "Keep my picks", "Replace them")
            if answer is None:
                return
            if answer == "Keep my picks":
                table = table.with_functions({location: picked[location] for location in both})
        self._edit("Import picks", picks=table)

    def import_guide(self) -> None:
        if table := self._ask_for_table("Use as guide"):
            self._session.edit("Import guide", guide=table)

    def remove_guide(self) -> None:
        self._session.edit("Remove guide", guide=None)

    def set_corridor(self) -> None:
        now = Corridor(min(max(100 * self._session.project.corridor, 0.5), 90))
        if asked := dialogs.ask_settings(self._workspace, "Corridor around the guide", now):
            self._session.edit("Change corridor", corridor=asked.percent / 100)

    def toggle_applied_moveout(self) -> None:
        """Name the table that the gathers were delivered corrected with, or forget it."""
        session = self._session
        if session.project.preparation.applied_moveout:
            question = "The moveout of a table is being removed from the gathers."
            if dialogs.ask(self._workspace, question, "Stop removing it"):
                session.edit_preparation("Keep delivered moveout", applied_moveout=None)
        elif table := self._ask_for_table("Remove this moveout"):
            session.edit_preparation("Remove delivered moveout", applied_moveout=table)

    def autopick_here(self) -> None:
        self._autopick([self._session.location])

    def autopick_all(self) -> None:
        self._autopick(self._session.stops)

    def autopick_range(self) -> None:
        survey = self._session.survey
        assert survey
        ends = [(int(n.min()), int(n.max())) for n in survey.location_numbers.T]
        whole = BinRange(*ends) if survey.is_3d else CdpRange(*ends)
        hint = "The analysis locations within this range are picked."
        if asked := dialogs.ask_settings(self._workspace, "Autopick a range", whole, hint):
            spans = [sorted(span) for span in vars(asked).values()]
            self._autopick([at for at in self._session.stops if _within(at, spans)])

    def _autopick(self, locations: Sequence[Location]) -> None:
        survey, project = self._session.survey, self._session.project
        assert survey

        def work(progress: Progress) -> dict[Location, tuple[Pick, ...]]:
            from velpick.core.autopick.picker import automatic_picks

            return automatic_picks(survey, project, locations, progress=progress)

        def done(found: dict[Location, tuple[Pick, ...]]) -> None:
            from velpick.core.autopick.merging import with_automatic

            picks = with_automatic(self._session.project.picks, found)
            self._session.edit("Autopick", picks=picks)
            counts = [sum(pick.automatic for pick in picks.at(at).picks) for at in locations]
            remark = f"{counted(sum(counts), 'automatic pick')} at {where}"
            if len(locations) > 1 and 0 in counts:
                remark += f"; none at {counts.count(0)} of them"
            self._workspace.say(remark)

        if not locations:
            self._workspace.say("No analysis location lies in that range.")
            return
        where = (
            location_label(locations[0]) if len(locations) == 1 else f"{len(locations)} locations"
        )
        self._workspace.jobs.start("autopick", work, done, f"Picking {where}")

    def _ask_for_table(self, verb: str, path: Path | None = None) -> PickTable | None:
        from velpick.app.tables.importing import import_picks

        survey = self._session.survey
        assert survey
        return import_picks(self._workspace, survey, self._session.location, path, accept_text=verb)

    def _edit(self, text: str, picks: PickTable) -> None:
        try:
            merged = self._session.project.picks.with_functions(picks.functions)
        except VelpickError as error:
            self._workspace.show_error(error)
        else:
            self._session.edit(text, picks=merged)
            self._workspace.say(f"Imported {counted(len(picks), 'location')}")


def _by_hand(function: VelocityFunction) -> VelocityFunction:
    picks = (replace(pick, automatic=False, uncertainty=None) for pick in function.picks)
    return VelocityFunction(tuple(picks))


def _within(location: Location, spans: list[list[int]]) -> bool:
    numbers = location if isinstance(location, tuple) else (location,)
    return all(low <= n <= high for n, (low, high) in zip(numbers, spans, strict=True))

"""Everything that a user has decided about a survey, as one immutable value."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from velpick.core.io.read_options import ReadOptions
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.traces import Location
from velpick.core.velocity.picks import PickTable
from velpick.core.velocity.settings import (
    AnalysisSettings,
    ConditioningSettings,
    StackSettings,
    StaticsSettings,
)

MuteCurve = tuple[tuple[float, float], ...]
"""(absolute offset, time in seconds) points in order of offset, joined by straight lines."""


@dataclass(frozen=True)
class Preparation:
    """What is done to every gather before the spectra, the correction and the stack see it.

    Attributes:
        top_mutes: by location; samples earlier than the curve are muted.
        inner_mutes: by location; samples later than the curve are muted, out to its last offset.
        killed: positions in the file of the traces that are left out.
        applied_moveout: the table that the gathers were delivered corrected with.
    """

    conditioning: ConditioningSettings = field(default_factory=ConditioningSettings)
    statics: StaticsSettings = field(default_factory=StaticsSettings)
    top_mutes: Mapping[Location, MuteCurve] = field(default_factory=dict)
    inner_mutes: Mapping[Location, MuteCurve] = field(default_factory=dict)
    killed: frozenset[int] = frozenset()
    applied_moveout: PickTable | None = None


@dataclass(frozen=True)
class Project:
    """The content of a ``.velpick`` file.

    Attributes:
        guide: an imported table that is drawn for reference and bounds automatic picks.
        corridor: the half width of the guide's corridor, as a fraction of its velocity.
        location: where the user was last working.
    """

    survey_path: Path
    read_options: ReadOptions = field(default_factory=ReadOptions)
    picks: PickTable = field(default_factory=PickTable)
    guide: PickTable | None = None
    corridor: float = 0.1
    preparation: Preparation = field(default_factory=Preparation)
    spectrum: SpectrumSettings = field(default_factory=SpectrumSettings)
    analysis: AnalysisSettings = field(default_factory=AnalysisSettings)
    stack: StackSettings = field(default_factory=StackSettings)
    location: Location | None = None

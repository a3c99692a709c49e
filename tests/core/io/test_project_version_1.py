"""Every release must open what format version 1 saved. The fixture is never edited."""

from pathlib import Path

from velpick.core.io.project_file import read_project
from velpick.core.io.read_options import ReadOptions
from velpick.core.project import Preparation, Project
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.velocity.picks import Pick, PickTable, VelocityFunction
from velpick.core.velocity.settings import (
    AnalysisSettings,
    ConditioningSettings,
    StackSettings,
    StaticsSettings,
)

FIXTURE = Path(__file__).resolve().parents[2] / "fixtures" / "version_1.velpick"


def test_a_version_1_project_gives_every_value_that_it_holds():
    through = VelocityFunction.through
    measured = (Pick(0.45, 5000, automatic=True, uncertainty=35), Pick(1.6, 9200, eta=0.1))
    assert read_project(FIXTURE) == Project(
        survey_path=FIXTURE.parent / "data" / "line 7.sgy",
        read_options=ReadOptions(
            cdp_byte=9, offset_byte=41, inline_byte=181, crossline_byte=185, interval=0.002,
            length_unit="ft", byte_order="little", sample_format="ieee32", offsets=(330, 110),
            one_gather=True,
        ),
        picks=PickTable(
            {100: through([0.4, 1.2], [4950, 6900.5]), 120: VelocityFunction(measured)}, "ft"
        ),
        guide=PickTable({90: through([0.5, 2], [1600, 2700])}, "m"),
        corridor=0.15,
        preparation=Preparation(
            conditioning=ConditioningSettings(
                time_power=2, band=(8, 14, 60, 80), agc=0.25, balance=True
            ),
            statics=StaticsSettings(
                statics="elevation", datum=800, replacement_velocity=7000, positive_static="earlier"
            ),
            top_mutes={100: ((330, 0.1), (5500, 1.2))},
            inner_mutes={120: ((0, 0.2), (900, 0.9))},
            killed=frozenset({3, 4071}),
            applied_moveout=PickTable({110: through([0], [8000])}, "ft"),
        ),
        spectrum=SpectrumSettings(
            vmin=4800, vmax=15000, dv=50, window=0.06, taper="gaussian", stretch=None, min_fold=6,
            engine="direct",
        ),
        analysis=AnalysisSettings(every=20, span=5),
        stack=StackSettings(stretch=0.3, interpolation="first-pick"),
        location=120,
    )  # fmt: skip

"""Whatever the records and the settings, a design ends in finite figures or in a VelpickError."""

from contextlib import ExitStack, suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.matching import write
from velpick.core import open_survey
from velpick.core.errors import VelpickError
from velpick.core.matching import settings as kinds
from velpick.core.matching.comparison import compare
from velpick.core.matching.design import design_match
from velpick.core.matching.records import records_of
from velpick.core.matching.report import as_json
from velpick.core.matching.wavelets import step_filters, step_wavelets


@given(st.text("0123456789-–:,; x", max_size=14))
def test_ranges_are_read_or_refused(text):
    with suppress(VelpickError):
        assert all(low <= high for low, high in kinds.parse_ranges(text, "--flag"))


def odd_file(path, random):
    count, samples = random.choice([1, 2, 3, 9]), random.choice([3, 20, 150, 400, 400])
    traces = random.standard_normal((count, samples)) * random.choice([1e-25, 1, 1, 1e25])
    damage = random.integers(8)
    if damage == 0:
        traces[:] = traces[0, 0]
    elif damage == 1:
        traces[:, random.integers(samples) :] = 0
    elif damage == 2:
        traces[random.integers(count)] = random.choice([0, np.nan])
    elif damage == 3:
        traces *= np.arange(samples) == random.integers(samples)
    cdps = random.integers(1, 4) + np.arange(count) // random.integers(1, 3)
    interval_s, first_s = random.choice([0.002, 0.002, 0.004]), random.choice([0, 0, -0.1, 0.051])
    return write(path, traces, cdps, interval_s, first_s, source_type=random.choice([1, 4], count))


def odd_settings(random):
    def one_of(*values):
        return values[random.integers(len(values))]

    sources = one_of(
        {}, {"source": "impulsive"}, {"reference": "b"}, {"reference": "b", "source": "vibroseis"},
        {"other": "b", "source": "vibroseis"}, {"other": "b", "source": "impulsive"},
    )  # fmt: skip
    return kinds.SourceSettings(**sources), kinds.MatchSettings(
        kinds.SweepSettings(
            one_of((8, 90, 10), (90, 8, 0.6)), records=one_of("auto", "auto", "uncorrelated")
        ),
        kinds.RecordingSettings(low_cut=one_of(None, 8), cut_phase="zero"),
        kinds.ShapingSettings(one_of(True, False), operator_length=one_of(0.1, 0.01)),
        kinds.ComparisonSettings(one_of(None, None, (0.1, 0.2)), one_of(0.05, 0.001, 10)),
        kinds.TieSettings(
            one_of("auto", "filter", "rotation", "none"),
            one_of("vibroseis", "impulsive"),
            one_of(None, 1),
        ),
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(40))
def test_odd_records_give_finite_results_or_a_refusal(tmp_path, seed):
    random = np.random.default_rng(seed)
    sources, settings = odd_settings(random)
    with ExitStack() as stack, suppress(VelpickError):
        first, second = (
            stack.enter_context(open_survey(odd_file(tmp_path / name, random))) for name in "ab"
        )
        records = records_of(first, second if sources.other or sources.reference else None, sources)
        with suppress(VelpickError):
            assert np.isfinite(
                [*as_json(compare(records, settings.comparison).mistie).values()]
            ).all()
        design = design_match(records, settings)
        for mistie in design.tie.figures.values() if design.tie else ():
            assert np.isfinite([*as_json(mistie).values()]).all()
        everything = np.arange(len(records.side_of))
        assert np.isfinite(
            design.operators.apply(records.traces.read(everything), records.side_of)
        ).all()
        for gallery in step_wavelets(design), step_filters(design):
            assert all(
                np.isfinite(w.samples).all() for step in gallery.values() for w in step.values()
            )

"""Sample intervals and recording delays."""

import numpy as np
import pytest

from support.survey_files import cards, line, stack
from velpick.core.io.read_options import OverrideNeeded

LINE = line()


@pytest.mark.parametrize(("binary", "traces"), [(0, 2000), (2000, 0), (0, [0] + [2000] * 47)])
def test_a_zero_interval_gives_way_to_the_other(opened, holds, binary, traces):
    survey = opened(LINE.but({"dt": traces}, {"dt": binary}))
    holds(survey, LINE, step_s=0.002)
    assert survey.warnings == ()


@pytest.mark.parametrize(
    ("binary", "used"), [({"dt": 4000}, 4), ({"dt": 4000, "ns": 40}, 2), ({"dt": 2}, 2)]
)
def test_intervals_that_disagree_are_both_given(opened, binary, used):
    model = LINE.but({"dt": 2000}, binary)
    survey = opened(model)
    assert survey.time.step == used / 1000 and survey.needs_attention
    for part in (f"{binary['dt'] / 1000:g} ms in the binary", "2 ms in the trace", f"{used} ms is"):
        assert part in survey.warnings[0]
    overridden = opened(model, interval=0.001)
    assert overridden.time.step == 0.001 and not overridden.needs_attention


@pytest.mark.parametrize("su", [False, True])
@pytest.mark.parametrize("intervals", [0, [4000] * 30 + [2000] * 18])
def test_an_interval_that_is_missing_or_mixed_is_asked_for(opened, holds, su, intervals):
    model = LINE.but({"dt": intervals}, {"dt": 0}, su=su)
    with pytest.raises(OverrideNeeded, match="--interval") as caught:
        opened(model)
    assert caught.value.option == "interval"
    holds(opened(model, interval=0.003), LINE, step_s=0.003)


def test_an_interval_in_milliseconds_is_suspected(opened):
    assert "--interval 0.004" in opened(LINE.but({"dt": 4}, {"dt": 4})).warnings[0]
    assert opened(LINE.but({"dt": 20}, {"dt": 20})).warnings == ()


@pytest.mark.parametrize(
    ("delay", "scalar", "revision", "first_s", "warns"),
    [
        (200, 0, 1, 0.2, False),
        (-100, 0, 0, -0.1, False),
        (2005, -10, 1, 0.2005, False),
        (20, 10, 2, 0.2, False),
        (200, 1, 0, 0.2, False),
        (200, 1234, 0, 0.2, False),
        (200, 1234, 1, 0.2, True),
        (200, 10, 0, 0.2, True),
        (2000, -10, 0, 0.2, True),
        (200, np.arange(48), 0, 0.2, False),
        (200, -10, "SU", 0.2, False),
    ],
)
def test_delays_and_time_scalars(opened, holds, delay, scalar, revision, first_s, warns):
    model = LINE.but({"delay": delay, "scaltime": scalar}, {"revision": revision})
    survey = opened(model.but(su=revision == "SU"))
    holds(survey, LINE, first_s)
    assert any("215" in warning for warning in survey.warnings) == warns


@pytest.mark.parametrize("unit_ms", [4, 1])
def test_traces_with_different_delays_share_true_times(opened, unit_ms):
    def pulse(time_s):
        return np.cos(2 * np.pi * 30 * time_s) * np.exp(-(((time_s - 0.16) / 0.02) ** 2))

    delays = unit_ms * (np.arange(48) % 13 - 3)
    model = LINE.but({"delay": delays}, samples=pulse(delays[:, None] / 1e3 + np.arange(80) / 250))
    survey = opened(model)
    assert survey.time.first == -0.003 * unit_ms
    assert survey.time.last >= 0.316 + 0.009 * unit_ms - 1e-9
    assert np.abs(survey.read_traces(range(48)) - pulse(survey.time.values)).max() < 2e-3


def test_a_dead_trace_has_no_say_in_the_times(opened):
    survey = opened(LINE.but({"delay": 500}).with_traces([0, 7], trid=2, delay=0))
    assert (survey.time.first, survey.time.count) == (0.5, 80)


def test_delays_too_far_apart_are_refused(refusal):
    assert "limit" in refusal(LINE.but({"scaltime": 1000}).with_traces([3], delay=30_000))


@pytest.mark.parametrize(
    ("card", "depth"),
    [
        ("DOMAIN: DEPTH", True),
        ("Depth min: -4000 max: 0", True),
        ("WATER DEPTH MIN 80 M", False),
        ("MIGRATED IN THE DEPTH DOMAIN, STRETCHED TO TIME", False),
    ],
)
def test_a_depth_axis_is_suspected_from_the_text(opened, card, depth):
    assert opened(stack().but(text=cards(card))).needs_attention == depth

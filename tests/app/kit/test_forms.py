"""One settings class makes a form, flags and JSON that agree."""

import argparse
import json
from dataclasses import replace

import pytest

from support.gestures import type_into
from velpick.app.cli.flags import add_flags, flags_for, settings_from
from velpick.app.kit.forms import SettingsForm
from velpick.core import SpectrumSettings, VelpickError
from velpick.core.velocity.settings import ConditioningSettings

CHANGED = [
    SpectrumSettings(vmin=1234.5, taper="gaussian", stretch=None, min_fold=9),
    ConditioningSettings(band=(3, 6, 50, 70.5), agc=0.25, balance=True),
]


@pytest.mark.parametrize("settings", CHANGED)
def test_settings_survive_flags_and_json(settings):
    kind, parser = type(settings), argparse.ArgumentParser()
    add_flags(parser, kind(), "settings")
    assert settings_from(parser.parse_args(flags_for(settings)), kind()) == settings
    assert kind.from_json(json.loads(json.dumps(settings.to_json()))) == settings


@pytest.mark.parametrize(
    "values",
    [{"window": -1}, {"window": float("nan")}, {"window": "1"}, {"min_fold": 2.5}, {"taper": "x"}],
)
def test_a_bad_value_is_refused_by_its_flag(values):
    with pytest.raises(VelpickError, match="--" + next(iter(values)).replace("_", "-")):
        SpectrumSettings(**values)


def test_a_form_sends_valid_edits_and_explains_a_contradiction(show):
    first = SpectrumSettings(vmin=1500, vmax=3000, window=0.0123456789)
    form, sent = show(SettingsForm(first, "ft"), (300, 400)), []
    form.changed.connect(sent.append)
    type_into(form.editors["vmin"].controls[0], "4000")
    assert sent == [] and "lower “Lowest velocity” or raise “Highest" in form.problem.text()
    type_into(form.editors["vmax"].controls[0], "9000,5")
    assert sent == [replace(first, vmin=4000, vmax=9000.5)]
    assert not form.problem.isVisible()
    assert "ft/s" in form.editors["vmax"].controls[0].toolTip()

"""``velpick spectrum`` and ``velpick synth``."""

import numpy as np
import pytest
from PyQt6.QtGui import QImage

from support import survey_files
from velpick.core import SpectrumSettings, open_survey, velocity_spectra
from velpick.core.synthetic.catalogue import all_models
from velpick.core.synthetic.gathers import PRIMARIES


@pytest.fixture
def events(velpick, tmp_path):
    assert velpick("synth", "events", "-o", tmp_path / "events.sgy").code == 0
    return tmp_path / "events.sgy"


def test_the_peaks_of_the_37_events_lie_at_their_velocities(velpick, events, tmp_path):
    assert velpick("spectrum", events, "--dv", 10, "-o", tmp_path / "out.npz").code == 0
    arrays = np.load(tmp_path / "out.npz")
    assert sorted(arrays) == ["ab", "conventional", "time", "velocity", "weighted"]
    for event in PRIMARIES:
        row = arrays["conventional"][np.abs(arrays["time"] - event.time_s).argmin()]
        assert arrays["velocity"][row.argmax()] == pytest.approx(event.velocity, rel=0.01)


def test_the_flags_are_the_settings_of_the_library(velpick, line_file, tmp_path):
    flags = "--cdp 110 --span 3 --vmin 1400 --vmax 3000 --dv 40 --window 0.06 --taper gaussian"
    flags += " --stretch off --min-fold 6 --engine direct"
    assert velpick("spectrum", line_file, *flags.split(), "-o", tmp_path / "out.npz").code == 0
    settings = SpectrumSettings(
        vmin=1400, vmax=3000, dv=40, window=0.06, taper="gaussian", stretch=None, min_fold=6,
        engine="direct",
    )  # fmt: skip
    with open_survey(line_file) as survey:
        expected = velocity_spectra(survey.gather(110, span=3), settings)
    np.testing.assert_array_equal(np.load(tmp_path / "out.npz")["ab"], expected.ab)


def test_the_picture_shows_three_coloured_panels(velpick, events, tmp_path, themed_app):
    outcome = velpick("spectrum", events, "-o", tmp_path / "out.png")
    assert (outcome.code, outcome.err) == (0, "")
    image = QImage(str(tmp_path / "out.png"))
    colours = [image.pixelColor(x, image.height() // 2) for x in range(image.width())]
    assert 0.6 < np.mean([colour.saturation() > 60 for colour in colours]) < 0.8


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--dv", "0.0001"], "dv"),
        (["--cdp", "9999"], "9999"),
        (["--vmin", "3000", "--vmax", "2000"], "2000"),
        (["--span", "2"], "odd"),
    ],
)
def test_what_cannot_be_computed_is_refused_with_no_output(velpick, events, tmp_path, flags, words):
    outcome = velpick("spectrum", events, *flags, "-o", tmp_path / "out.npz")
    assert outcome.code in (1, 2) and words in outcome.err.splitlines()[-1]
    assert not (tmp_path / "out.npz").exists()


def test_zero_offsets_ask_for_the_flag_that_gives_them(velpick, tmp_path):
    bare = survey_files.line().but(words={"offset": 0, **survey_files.NO_COORDINATES})
    words = "spectrum", bare.write(tmp_path / "bare.sgy"), "-o", tmp_path / "out.npz"
    refused = velpick(*words)
    assert refused.code == 1 and "--offsets" in refused.err.splitlines()[-1]
    assert velpick(*words, "--offsets", 50, 50).code == 0


def test_the_output_never_replaces_the_input(velpick, events):
    disguised = events.rename(events.with_suffix(".npz"))
    content = disguised.read_bytes()
    assert velpick("spectrum", disguised, "-o", disguised).code == 1
    assert disguised.read_bytes() == content


def test_synth_lists_its_models(velpick):
    listing = velpick("synth", "--help").out
    assert all(f"  {name} " in listing for name in all_models())

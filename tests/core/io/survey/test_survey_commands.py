"""A file's quirks leave its spectrum and its stack as they are."""

import numpy as np
import pytest

from support.survey_files import Model, stack
from velpick.core import open_survey

OFFSETS = np.tile(100 * np.arange(1, 13), 2)
SCAN = ("--cdp", 2, "--vmin", 1500, "--vmax", 2500, "--dv", 50)


def gathers(delay_ms=0):
    """Two CDPs with one event, at 0.8 s and 2000 m/s."""
    time_s = np.reshape(delay_ms, (-1, 1)) / 1000 + 0.004 * np.arange(300)
    phase = (np.pi * 20 * (time_s - np.hypot(0.8, OFFSETS / 2000)[:, None])) ** 2
    words = {"cdp": np.repeat([1, 2], 12), "offset": OFFSETS, "delay": delay_ms}
    words |= {"sx": 9000 - OFFSETS // 2, "gx": 9000 + OFFSETS // 2}
    noise = np.random.default_rng(0).normal(0, 0.01, phase.shape)
    return Model((1 - 2 * phase) * np.exp(-phase) + noise, words)


CLEAN = gathers()
QUIRKY = {
    "clean": CLEAN,
    "tiny SU": CLEAN.but(samples=1e-20 * CLEAN.samples, su=True, order="<"),
    "huge and mislabelled": CLEAN.but({"offset": 0}, {"code": 1}, samples=1e20 * CLEAN.samples),
    "delayed": gathers(np.arange(24) % 5 * 50 - 60).take(slice(None, None, -1)),
    "spoilt": CLEAN.with_traces([3, 15], np.nan).with_traces([4, 16], 1e6, trid=2),
}


@pytest.mark.parametrize("name", QUIRKY)
def test_the_event_keeps_its_time_velocity_and_amplitude(velpick, tmp_path, name):
    path, out = QUIRKY[name].write(tmp_path / "line.sgy"), tmp_path / "spectrum.npz"
    assert velpick("spectrum", path, *SCAN, "-o", out).code == 0
    with np.load(out) as panels:
        at_event = np.abs(panels["time"] - 0.8).argmin()
        for method in ("conventional", "weighted", "ab"):
            assert np.isfinite(panels[method]).all()
            assert panels["velocity"][panels[method][at_event].argmax()] == 2000
            assert panels[method][at_event].max() > 0.9
    (picks := tmp_path / "picks.csv").write_text("cdp,time_s,velocity_m_s\n1,0.8,2000\n")
    assert velpick("stack", path, "--picks", picks, "-o", tmp_path / "stack.sgy").code == 0
    with open_survey(tmp_path / "stack.sgy") as stacked:
        traces, unit = stacked.read_traces([0, 1]), QUIRKY[name].samples[0].max()
        assert stacked.is_stacked and stacked.warnings == ()
        assert stacked.time.values[traces.argmax(axis=1)] == pytest.approx([0.8, 0.8])
        assert traces.max(axis=1) / unit == pytest.approx([1, 1], abs=0.06)


@pytest.mark.parametrize(
    ("model", "cause"),
    [(stack(), "stacked"), (CLEAN.but({"offset": 0, "sx": 0, "gx": 0}), "--offsets")],
)
def test_files_with_no_spectrum_say_why(velpick, tmp_path, model, cause):
    outcome = velpick("spectrum", model.write(tmp_path / "line.sgy"), "-o", tmp_path / "out.npz")
    assert outcome.code == 1 and cause in outcome.err.splitlines()[-1]
    assert not (tmp_path / "out.npz").exists()

"""``velpick q``, on files whose Q is known."""

import csv
import json
import re

import numpy as np
import pytest
import segyio

from support.attenuation import TIME, reflectors, tone_hz, write_cube, write_line, write_stack
from velpick.core.attenuation.attributes import KINDS


@pytest.fixture
def line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_line(tmp_path / "line.sgy")


def samples_of(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:]


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.mark.parametrize(("cdps", "q"), [((101, 130), 40), ((160, 131), 80)])
def test_interval_q_of_the_chosen_traces(velpick, line, cdps, q):
    found = json.loads(velpick("q", line, "--between", 0.3, 0.8, "--cdps", *cdps, "--json").out)
    assert found["q"] == pytest.approx(q, rel=0.01)
    assert found["q_low"] < found["q"] < found["q_high"]
    assert found["traces"] == (30 if q == 40 else 29)


def test_a_horizon_serves_as_a_time_and_the_map_gives_each_trace_its_q(velpick, line, tmp_path):
    (tmp_path / "top.txt").write_text("".join(f"{cdp} 300\n" for cdp in range(101, 161)))
    result = velpick("q", line, "--between", "top.txt", 0.8, "--span", 5, "-o", "map.csv")
    assert result.out.startswith("Q = ") and "taken as ms" in result.err
    q = {int(row["cdp"]): row["q"] for row in rows_of(tmp_path / "map.csv")}
    assert (float(q[110]), float(q[150])) == pytest.approx((40, 80), rel=0.01)
    assert q[160] == ""


def test_no_absorption_is_not_a_q(velpick, tmp_path):
    path = write_stack(tmp_path / "flat.sgy", [reflectors(1e12)] * 3)
    found = json.loads(velpick("q", path, "--between", 0.3, 0.8, "--json").out)
    assert (found["q"], found["q_high"], found["resolved"]) == (None, None, False)
    assert "not resolved" in velpick("q", path, "--between", 0.3, 0.8).out


@pytest.mark.parametrize("name", KINDS)
def test_an_attribute_keeps_the_headers_and_names_its_null(velpick, line, name):
    result = velpick("q", line, "--attribute", name, "-o", "out.sgy")
    assert result.code == 0
    assert ("relative attribute" in result.out) != name.startswith("inverse-q")
    with segyio.open("out.sgy", ignore_geometry=True) as file:
        assert file.attributes(segyio.su.cdp)[:].tolist() == list(range(101, 161))
        assert b"-999.25" in file.text[0]
        values = file.trace.raw[:]
    assert (values[-1] == -999.25).all() and np.isfinite(values).all()
    assert (values[0] != -999.25).any()
    assert velpick("q", "out.sgy", "--attribute", name, "-o", "again.sgy").code == 1


def test_a_cube_keeps_its_geometry_whatever_the_workers(velpick, tmp_path):
    cube, outputs = write_cube(tmp_path / "cube.sgy"), [tmp_path / "1.sgy", tmp_path / "2.sgy"]
    for workers, path in enumerate(outputs, 1):
        velpick("q", cube, "--attribute", "centroid", "--workers", workers, "-o", path)
    assert outputs[0].read_bytes() == outputs[1].read_bytes()
    with segyio.open(outputs[0], ignore_geometry=True) as file:
        expected = tone_hz(file.attributes(189)[:], file.attributes(193)[:])
        assert file.trace.raw[:][:, 150] == pytest.approx(expected, abs=0.1)


def test_maps_along_a_time_and_a_shifted_horizon(velpick, tmp_path):
    cube, out, horizon = write_cube(tmp_path / "c.sgy"), tmp_path / "m.csv", tmp_path / "h.txt"
    velpick("q", cube, "--attribute", "centroid", "--along", 0.6, "-o", out)
    rows = rows_of(out)
    assert len(rows) == 47
    for row in rows:
        hz = tone_hz(int(row["inline"]), int(row["crossline"]))
        assert float(row["centroid"]) == pytest.approx(hz, abs=0.1)
    horizon.write_text("inline,crossline,twt (s)\n22,501,0.4\n")
    velpick("q", cube, "--attribute", "seismic", "--along", horizon, "--shift", 0.011, "-o", out)
    (picked,) = (row for row in rows_of(out) if row["seismic"])
    trace = np.cos(2 * np.pi * tone_hz(22, 501) * TIME.values)
    assert float(picked["seismic"]) == pytest.approx(np.interp(0.411, TIME.values, trace), abs=1e-4)


@pytest.mark.parametrize("q", ["40", "0:40,2:40", "q.csv"])
def test_compensation_restores_the_unabsorbed_trace(velpick, line, tmp_path, q):
    (tmp_path / "q.csv").write_text("Q;TWT (ms)\n40,0;0\n40,0;2000\n")
    assert velpick("q", line, "--compensate", q, "--gain-limit", 60, "-o", "out.sgy").code == 0
    assert samples_of("out.sgy")[0] == pytest.approx(reflectors(1e12), abs=0.03)


@pytest.mark.parametrize(
    ("words", "code", "cause"),
    [
        ("--between 300 800", 1, "in seconds"),
        ("--between 0.8 0.3", 1, "earlier one first"),
        ("--between nan 0.8", 1, "within its record"),
        ("--between 0.3 0.8 --cdps 1 50", 1, "101 to 160"),
        ("--between missing.txt 0.8", 1, "missing.txt"),
        ("--compensate 0.01 -o out", 1, "not 1/Q"),
        ("--compensate 50 -o line.sgy", 1, "line.sgy"),
        ("--attribute amplitude --frequency 200 -o out", 1, "Nyquist"),
        ("--attribute centroid --along 600 -o out", 1, "outside the record"),
        ("--attribute centroid --along 0.5 --shift nan -o out", 1, "outside the record"),
        ("--attribute centroid", 2, "--output"),
        ("--attribute centroid --band 8 40 -o out", 2, "--band does not apply"),
        ("--attribute centroid --frequency 20 -o out", 2, "--frequency does not apply"),
        ("--attribute centroid --shift 0.1 -o out", 2, "needs --along"),
        ("--attribute seismic -o out", 2, "needs --along"),
    ],
)
def test_refusals(velpick, line, tmp_path, words, code, cause):
    result = velpick("q", line, *words.split())
    assert (result.code, result.out) == (code, "")
    assert cause in result.err.splitlines()[-1]
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("card", "mentioned"),
    [
        ("500 MS AGC", "AGC"),
        ("SPECTRAL WHITENING 8-70 HZ", "WHITENING"),
        ("Inverse-Q filter, Q = 80", "Inverse-Q"),
        ("AMPLITUDE RECOVERY: NONE   SPHERICAL DIV   AGC   OTHER", None),
        ("NO AGC APPLIED", None),
    ],
)
def test_earlier_processing_is_pointed_out(velpick, tmp_path, card, mentioned):
    path = write_stack(tmp_path / "s.sgy", [reflectors(40)] * 3, history=[card])
    result = velpick("q", path, "--between", 0.3, 0.8)
    assert re.findall("mentions “(.*)”", result.err) == [mentioned] * bool(mentioned)


def test_gathers_give_q_only_on_request(velpick, tmp_path):
    path = write_stack(tmp_path / "g.sgy", [reflectors(40)] * 4, cdp=7, offset=[0, 50, 100, 150])
    assert "unstacked" in velpick("q", path, "--between", 0.3, 0.8).err
    allowed = velpick("q", path, "--between", 0.3, 0.8, "--unstacked")
    assert allowed.out.startswith("Q = 39.9") and "not seem to be stacked" in allowed.err


def test_real_data(velpick, data, tmp_path):
    """A velocity cube is refused; a line digitised from paper has kept no trace of absorption."""
    folder = data / "poststack"
    assert velpick("q", folder / "volve_velocity_depth.sgy", "--between", 1, 2).code == 1
    assert "not resolved" in velpick("q", folder / "RIV6.segy", "--between", 1, 3).out

"""``velpick nmo``, ``stack`` and ``velocity``, read back with segyio."""

import errno
from dataclasses import replace

import numpy as np
import pytest
import segyio

from velpick.core.io.headers import new_headers, set_word
from velpick.core.io.pick_files import write_picks
from velpick.core.io.project_file import write_project
from velpick.core.io.segy_writer import SegyWriter, write_segy
from velpick.core.io.survey import open_survey
from velpick.core.project import Preparation, Project
from velpick.core.synthetic.lines import demo_line, demo_survey
from velpick.core.traces import Sampling
from velpick.core.velocity import export
from velpick.core.velocity.picks import Pick, PickTable, VelocityFunction
from velpick.core.wavelets import ricker

Word = segyio.TraceField


def without_avo(model):
    """A stack is the mean over offsets, which is the zero-offset trace only with no gradient."""
    return replace(
        model, primaries=replace(model.primaries, gradients=0 * model.primaries.gradients)
    )


LINE = without_avo(demo_line(multiples=False, small=True))
CUBE = without_avo(demo_survey(multiples=False, small=True))


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    for name, model in (("line", LINE), ("cube", CUBE)):
        model.write(folder / f"{name}.sgy")
        write_picks(model.true_picks(4), folder / f"{name}.csv")
    return folder


@pytest.fixture
def out(tmp_path):
    (tmp_path / "results").mkdir()
    return tmp_path / "results" / "out.sgy"


@pytest.fixture
def run(velpick, models, out, monkeypatch):
    """Run a command on the line with its picks, in several parts; returns what it wrote."""
    monkeypatch.setattr(export, "_SAMPLES_READ", 100_000)
    monkeypatch.setattr(export, "_SAMPLES_HELD", 100_000)

    def run_command(command, *flags, file=models / "line.sgy", picks=models / "line.csv"):
        outcome = velpick(command, file, *(["--picks", picks] if picks else []), "-o", out, *flags)
        assert outcome.code == 0, outcome.err
        return read(out)

    return run_command


def read(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:]


def words(path, word):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.attributes(word)[:]


def text(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.text[0].decode()


def rewritten(source, path, order=slice(None), **changes):
    """A copy of a survey with its traces in another order, or with other header words."""
    with open_survey(source) as survey:
        indices = np.arange(survey.trace_count)[order]
        headers = survey.read_headers(indices)
        for name, values in changes.items():
            set_word(headers, name, values)
        write_segy(path, survey.read_traces(indices), survey.time, headers, "m", [])
    return path


def correlation(first, second):
    return np.corrcoef(first.ravel(), second.ravel())[0, 1]


def test_the_demo_line_stacks_to_its_zero_offset_section(run, tmp_path):
    model = demo_line(multiples=False)
    model.write(tmp_path / "demo.sgy")
    write_picks(model.true_picks(), tmp_path / "demo.csv")
    stack = run("stack", file=tmp_path / "demo.sgy", picks=tmp_path / "demo.csv")
    assert correlation(stack, model.zero_offset_section().samples) >= 0.9


def test_the_stack_keeps_the_geometry_and_says_what_was_done(run, out):
    stack = run("stack")
    assert correlation(stack, LINE.zero_offset_section().samples) >= 0.9
    assert words(out, Word.CDP).tolist() == list(LINE.locations)
    assert np.array_equal(words(out, Word.CDP_X), 10 * LINE.coordinates[:, 0])
    assert {*words(out, Word.SourceGroupScalar), *words(out, Word.NStackedTraces)} == {-10, 24}
    assert not words(out, Word.offset).any()
    assert "CDP stack" in text(out) and "stretch mute 50 %" in text(out) and "AGC" not in text(out)


def test_the_stack_is_the_same_in_any_order_of_traces_and_on_any_workers(run, models, tmp_path):
    order = np.random.default_rng(0).permutation(24 * 24)
    shuffled = rewritten(models / "line.sgy", tmp_path / "shuffled.sgy", order)
    assert np.array_equal(run("stack", "--workers", 1), run("stack", "--workers", 3, file=shuffled))
    assert np.array_equal(run("nmo")[order], run("nmo", file=shuffled))


def test_corrected_gathers_are_flat_and_keep_their_headers(run, models, out):
    gather = run("nmo")[:24]
    event = LINE.true_picks().at(101).picks[5]
    window = LINE.time.between(event.time_s - 0.05, event.time_s + 0.05)
    peaks_s = LINE.time.values[window][gather[:18, window].argmax(axis=1)]
    assert np.abs(peaks_s - event.time_s).max() < 0.008
    with (
        segyio.open(out, ignore_geometry=True) as written,
        segyio.open(models / "line.sgy", ignore_geometry=True) as source,
    ):
        assert all(dict(written.header[i]) == dict(source.header[i]) for i in (0, 300, 575))


def test_delivered_moveout_is_removed_before_the_stack(run, models, out, tmp_path):
    run("nmo", "--stretch", "off")
    delivered = out.rename(tmp_path / "delivered.sgy")
    stack = run("stack", "--applied-moveout", models / "line.csv", file=delivered)
    assert correlation(stack[:, 50:], run("stack")[:, 50:]) > 0.99


def test_a_project_supplies_picks_mutes_and_killed_traces(run, models, out, tmp_path):
    preparation = Preparation(top_mutes={101: ((0, 1.0),)}, killed=frozenset({3}))
    project = Project(models / "line.sgy", picks=LINE.true_picks(4), preparation=preparation)
    write_project(project, tmp_path / "line.velpick")
    corrected = run("nmo", "--agc", 0.4, file=tmp_path / "line.velpick", picks=None)
    assert not corrected[0, :245].any() and corrected[0, 260:600].std() == pytest.approx(1, abs=0.2)
    assert not corrected[3].any()
    assert words(out, Word.TraceIdentificationCode)[2:5].tolist() == [1, 2, 1]
    assert all(said in text(out) for said in ("1 traces killed", "Top mute", "AGC: 0.4 s"))


def test_eta_from_a_table_stacks_an_event_at_long_offsets(run, tmp_path):
    time, offsets = Sampling(0, 0.004, 600), np.linspace(100, 3000, 30)
    lag2 = (offsets / 2000) ** 2
    arrivals_s = np.sqrt(1 + lag2 - 0.2 * lag2**2 / (1 + 1.2 * lag2))
    samples = ricker(time.values - arrivals_s[:, None], 25) + 1e-6
    write_segy(tmp_path / "far.sgy", samples, time, new_headers(30, cdp=7, offset=offsets), "m", [])
    peaks = []
    for eta in (0.1, 0.0):
        write_picks(PickTable({7: VelocityFunction((Pick(1, 2000, eta),))}), tmp_path / "far.csv")
        stack = run("stack", "--stretch", 1, file=tmp_path / "far.sgy", picks=tmp_path / "far.csv")
        peaks.append(stack[0, 250])
    assert peaks[0] == pytest.approx(1, abs=0.01) and peaks[1] < 0.5


def test_statics_are_noted_then_applied_once(velpick, run, models, out, tmp_path):
    land = rewritten(models / "line.sgy", tmp_path / "land.sgy", source_static=20)
    outcome = velpick("stack", land, "--picks", models / "line.csv", "-o", out)
    assert "20 ms, that are not applied" in outcome.err
    moved = run("nmo", "--statics", "headers", file=land)
    assert set(words(out, Word.TotalStaticApplied)) == {20}
    assert moved[0, 100:150].argmax() - run("nmo")[0, 100:150].argmax() == 5


def test_with_no_cdp_coordinates_the_stack_lies_at_the_mean_midpoint(run, models, out, tmp_path):
    sway = np.tile(np.repeat([300, -100], 12), 24)
    changes = {"cdp_x": 0, "cdp_y": 0, "source_y": 5000 + 2 * sway, "receiver_y": 5000}
    run("stack", file=rewritten(models / "line.sgy", tmp_path / "crooked.sgy", **changes))
    assert set(words(out, Word.CDP_Y)) == {5100}
    assert np.array_equal(words(out, Word.CDP_X), 10 * LINE.coordinates[:, 0])


def test_dead_traces_that_belong_to_no_gather_keep_their_place(run, models, out, tmp_path):
    dead = np.arange(576) == 575
    changes = {"trace_id": 1 + dead, "cdp": np.repeat(LINE.locations, 24) * ~dead}
    corrected = run("nmo", file=rewritten(models / "line.sgy", tmp_path / "dead.sgy", **changes))
    assert corrected.any(axis=1).tolist() == (~dead).tolist()


def test_the_velocity_fields(run, out, tmp_path):
    table = tmp_path / "two.par"
    table.write_text("cdp=104,114\ntnmo=0.4,1.2\nvnmo=1500,2100\ntnmo=0.4,1.6\nvnmo=1600,2800\n")
    rms = run("velocity", "--time-step", 0.032, picks=table)
    assert rms[[0, 3, 8, 13, 23], 25] == pytest.approx([1800, 1800, 1892.1, 2000, 2000], abs=0.05)
    assert "RMS (stacking) velocity in m/s" in text(out)
    interval = run("velocity", "--kind", "interval", picks=table)
    deep = np.sqrt((2100**2 * 1.2 - 1500**2 * 0.4) / 0.8)
    assert interval[3, [0, 100, 101, 300, 301]] == pytest.approx([1500, 1500, deep, deep, 0])
    assert "Interval (Dix)" in text(out)


def test_an_unreal_interval_velocity_is_warned_of(velpick, models, out, tmp_path):
    (tmp_path / "fall.par").write_text("cdp=110\ntnmo=1,1.1\nvnmo=3000,2000\n")
    outcome = velpick("velocity", models / "line.sgy", "--picks", tmp_path / "fall.par", "-o", out)
    assert outcome.code == 0 and "CDP 110" in outcome.err


@pytest.mark.parametrize("command", ["velocity", "stack"])
def test_a_ragged_survey_gives_a_regular_cube(run, models, out, command):
    run(command, file=models / "cube.sgy", picks=models / "cube.csv")
    with segyio.open(out) as file:
        assert file.ilines.tolist() == list(range(1001, 1007))
        assert file.xlines.tolist() == list(range(2001, 2008))
        cube = segyio.tools.cube(file)
    i, j = np.indices((6, 7))
    places = (words(out, Word.CDP_X) + 1j * words(out, Word.CDP_Y)).reshape(6, 7) / 10
    expected = 431_000 + 6_072_000j + 25 * (j + 1j * i) * np.exp(1j * np.radians(25))
    assert np.abs(places - expected).max() < 0.2
    rows, columns = (np.array(CUBE.locations) - (1001, 2001)).T
    if command == "velocity":
        assert cube[..., 20] == pytest.approx(1500)
        truth = [f.velocity_at(1.3) for f in CUBE.true_picks().functions.values()]
        assert cube[rows, columns, 325] == pytest.approx(truth, rel=0.01)
    else:
        assert correlation(cube[rows, columns], CUBE.zero_offset_section().samples) >= 0.9
        dead = words(out, Word.TraceIdentificationCode) == 2
        assert dead.sum() == (~cube.any(axis=2)).sum() == 42 - len(rows) > 0


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("command", ["nmo", "stack", "velocity"])
def test_obspy_reads_the_same_samples(run, out, command):
    reader = pytest.importorskip("obspy.io.segy.segy")
    samples = run(command)
    traces = reader._read_segy(str(out)).traces
    assert np.array_equal([trace.data for trace in traces], samples)
    assert (
        traces[-1].header.ensemble_number,
        traces[0].header.sample_interval_in_ms_for_this_trace,
    ) == (124, 4000)


@pytest.mark.parametrize("command", ["nmo", "stack"])
@pytest.mark.parametrize(
    ("fault", "code", "phrase"),
    [(KeyboardInterrupt(), 130, "interrupted"), (OSError(errno.ENOSPC, "full"), 1, "disk is full")],
)
def test_a_run_cut_short_leaves_the_old_output(
    velpick, run, models, out, monkeypatch, command, fault, code, phrase
):
    out.write_bytes(b"yesterday's")
    write = SegyWriter._write

    def fail_later(writer, first, records):
        if first:
            raise fault
        write(writer, first, records)

    monkeypatch.setattr(SegyWriter, "_write", fail_later)
    outcome = velpick(command, models / "line.sgy", "--picks", models / "line.csv", "-o", out)
    assert outcome.code == code and phrase in outcome.err
    assert [(path, path.read_bytes()) for path in out.parent.iterdir()] == [(out, b"yesterday's")]


def test_bad_calls_say_what_to_do(velpick, run, models, out, tmp_path):
    line, picks = models / "line.sgy", models / "line.csv"
    run("stack")
    stacked = out.rename(tmp_path / "stacked.sgy")
    write_project(Project(line), tmp_path / "empty.velpick")
    flat = rewritten(line, tmp_path / "flat.sgy", offset=0, source_x=0, receiver_x=0)
    for code, phrase, call in [
        (2, "--picks", [line, "-o", out]),
        (1, "no picks", [tmp_path / "empty.velpick", "-o", out]),
        (1, "before the stack", [stacked, "--picks", picks, "-o", out]),
        (1, "no offsets", [flat, "--picks", picks, "-o", out]),
        (1, "survey is 2D", [line, "--picks", models / "cube.csv", "-o", out]),
        (1, "replacement velocity", [line, "--picks", picks, "--statics", "elevation", "-o", out]),
        (1, "is an input", [line, "--picks", picks, "-o", line]),
        (1, "is an input", [line, "--picks", picks, "-o", picks]),
    ]:
        outcome = velpick("stack", *call)
        assert (outcome.code, phrase in outcome.err) == (code, True), outcome.err
        assert not list(out.parent.iterdir())


def test_the_field_line_stacks_with_its_own_coordinates(run, data, out, tmp_path):
    source = data / "prestack" / "book_line_cmp_sorted.sgy"
    function = VelocityFunction.through([0.31, 0.88, 1.33, 1.7], [1710, 2090, 2390, 2440])
    powers = []
    for factor in (0.85, 1.15, 1.0):
        write_picks(PickTable({246: function.scaled(factor)}), tmp_path / "metres.csv")
        stack = run("stack", "--agc", 0.5, file=source, picks=tmp_path / "metres.csv")
        powers.append(np.mean(stack[30:55, 400:900] ** 2))
    assert powers[2] > 1.3 * max(powers[:2])
    assert words(out, Word.CDP).tolist() == list(range(202, 267))
    assert np.ptp(np.sign(np.diff(words(out, Word.CDP_X)))) == 0

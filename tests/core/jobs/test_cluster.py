"""Every whole-survey command on a real scheduler with two worker processes."""

import errno
import signal
import socket
import subprocess
import sys
from functools import partial

import pytest

from support.cluster import Cluster, wait_until
from support.cluster_tasks import first_trace, process_id
from support.processes import VELPICK
from support.survey_files import stack
from velpick.app.cli.main import main
from velpick.core import open_survey
from velpick.core.errors import VelpickError
from velpick.core.io.segy_writer import SegyWriter
from velpick.core.jobs import cluster as cluster_module
from velpick.core.jobs.batch import Execution, run_parts
from velpick.core.project import Project
from velpick.core.velocity import export
from velpick.core.velocity.picks import PickTable, VelocityFunction

COMMANDS = {
    "autopick": "autopick line.sgy --every 150 -o OUT.csv",
    "nmo": "nmo line.sgy --picks line.csv -o OUT.sgy",
    "stack": "stack line.sgy --picks line.csv --agc 0.5 -o OUT.sgy",
    "velocity": "velocity line.sgy --picks line.csv --kind interval -o OUT.sgy",
    "q attribute": "q stack.sgy --attribute inverse-q -o OUT.sgy",
    "q interval": "q stack.sgy --between 0.6 1.4 --json -o OUT.csv",
    "q compensation": "q stack.sgy --compensate 80 -o OUT.sgy",
    "decon": "decon wedge.sgy -o OUT.sgy",
    "match": "match stack.sgy --source vibroseis --sweep 8 80 6 -o OUT.sgy",
}


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        yield cluster


@pytest.fixture
def cluster(started):
    """Whatever an earlier test killed is started again."""
    return started.fill(2)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    (folder / "line.csv").write_text(
        "cdp,time_s,velocity_m_s\n1,0.4,1500\n1,2,2400\n300,0.5,1500\n300,2,2600\n"
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setenv("VELPICK_HOME", str(folder))
        assert main(["synth", "line", "-o", "line.sgy"]) == 0
        assert main(["synth", "wedge", "-o", "wedge.sgy"]) == 0
        assert main(["stack", "line.sgy", "--picks", "line.csv", "-o", "stack.sgy"]) == 0
    return folder


@pytest.fixture
def inputs(written, monkeypatch):
    """The inputs have relative names, which mean nothing in the workers' own folder."""
    monkeypatch.chdir(written)


def stack_to(path, address):
    return [*COMMANDS["stack"].split()[:-1], str(path), "--scheduler", address]


@pytest.mark.parametrize("name", COMMANDS)
def test_the_cluster_gives_the_local_result(velpick, cluster, inputs, tmp_path, monkeypatch, name):
    *words, output = COMMANDS[name].split()
    local = velpick(*words, tmp_path / output)
    expected = (tmp_path / output).read_bytes()
    (tmp_path / output).unlink()
    monkeypatch.delattr("velpick.core.jobs.batch.ThreadPoolExecutor")
    remote = velpick(*words, tmp_path / output, "--scheduler", cluster.address)
    assert (local.code, remote.code) == (0, 0), remote.err
    assert remote.out == local.out and (tmp_path / output).read_bytes() == expected


def test_both_workers_share_the_parts_which_return_in_order(cluster):
    parts = [(len, f"part {number}") for number in range(30)]
    done, processes = zip(
        *run_parts(process_id, parts, Execution(None, cluster.address)), strict=True
    )
    assert list(done) == parts and set(processes) == {worker.pid for worker in cluster.workers}


@pytest.mark.parametrize(("change", "cause"), [("move", "cannot see"), ("swap", "different file")])
def test_a_worker_that_lacks_the_survey_says_so(cluster, tmp_path, change, cause):
    with open_survey(stack().write(tmp_path / "line.sgy")) as survey:
        survey.path.rename(tmp_path / "moved.sgy")
        if change == "swap":
            stack().but(samples=-stack().samples).write(survey.path)
        with pytest.raises(VelpickError, match=f"{cause}.*line.sgy"):
            list(run_parts(partial(first_trace, survey), [0], Execution(None, cluster.address)))


def test_workers_with_another_version_are_refused(velpick, cluster, inputs, tmp_path, monkeypatch):
    (other := tmp_path / "velpick-0.1.dist-info").mkdir()
    (other / "METADATA").write_text("Name: velpick\nVersion: 0.1\n")
    monkeypatch.syspath_prepend(tmp_path)
    outcome = velpick(*stack_to(tmp_path / "out.sgy", cluster.address))
    assert outcome.code == 1 and "install velpick 0.1 on" in outcome.err


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_or_a_request_to_end_leaves_nothing(cluster, inputs, tmp_path, stop):
    restore = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    words = ["decon", "line.sgy", "-o", tmp_path / "out.sgy", "--scheduler", cluster.address]
    command = [sys.executable, "-c", f"{restore}; {VELPICK[-1]}", *words]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
        wait_until(lambda: any(path.stat().st_size > 3600 for path in tmp_path.iterdir()))
        run.send_signal(stop)
        said = run.communicate()[1]
    assert run.returncode == 130 and "interrupted" in said and "Traceback" not in said
    assert not list(tmp_path.iterdir())


def test_a_full_disk_keeps_the_earlier_output(velpick, cluster, inputs, tmp_path, monkeypatch):
    def append(writer, samples, headers):
        if writer.trace_count:
            raise OSError(errno.ENOSPC, "No space left on device")
        real_append(writer, samples, headers)

    real_append = SegyWriter.append
    monkeypatch.setattr(SegyWriter, "append", append)
    (output := tmp_path / "out.sgy").write_bytes(b"earlier")
    outcome = velpick(*stack_to(output, cluster.address))
    assert outcome.code == 1 and "the disk is full" in outcome.err
    assert list(tmp_path.iterdir()) == [output] and output.read_bytes() == b"earlier"


def test_a_worker_killed_in_mid_run_changes_nothing(cluster, written, tmp_path, monkeypatch):
    def kill_one(fraction):
        if 0.2 < fraction < 0.8:
            cluster.kill(cluster.workers[0])

    monkeypatch.setattr(export, "_SAMPLES_READ", 1 << 18)
    picks = PickTable({1: VelocityFunction.through([0.4, 2.0], [1500, 2400])})
    with open_survey(written / "line.sgy") as survey:
        write = partial(export.write_stack, survey, Project(survey.path, picks=picks))
        write(tmp_path / "local.sgy")
        write(
            tmp_path / "remote.sgy", execution=Execution(None, cluster.address), progress=kill_one
        )
    assert cluster.workers[0].returncode
    assert (tmp_path / "remote.sgy").read_bytes() == (tmp_path / "local.sgy").read_bytes()


def test_a_run_ends_when_its_last_worker_does(started, monkeypatch):
    cluster = started.fill(1)
    monkeypatch.setattr(cluster_module, "PATIENCE_S", 2.0)
    with pytest.raises(VelpickError, match="no workers"):
        for _ in run_parts(process_id, range(100), Execution(None, cluster.address)):
            cluster.kill(*cluster.workers)


def test_a_run_ends_when_its_scheduler_does(started, monkeypatch):
    cluster = started.fill(1)
    with pytest.raises(VelpickError, match="was lost"):
        for _ in run_parts(process_id, range(100), Execution(None, cluster.address)):
            cluster.kill(cluster.scheduler)


@pytest.mark.parametrize("listening", [False, True])
def test_an_unreachable_scheduler_is_named(velpick, inputs, tmp_path, monkeypatch, listening):
    monkeypatch.setattr(cluster_module, "ANSWER_S", 0.2)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if listening:
            held.listen()
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        outcome = velpick(*stack_to(tmp_path / "out.sgy", address))
    assert outcome.code == 1 and f"No Dask scheduler answers at {address}" in outcome.err
    assert not list(tmp_path.iterdir())


def test_a_malformed_address_is_refused(velpick, inputs, tmp_path):
    outcome = velpick(*stack_to(tmp_path / "out.sgy", "nonsense://"))
    assert outcome.code == 1 and "tcp://HOST:PORT" in outcome.err


def test_a_missing_extra_is_named(velpick, inputs, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = velpick(*stack_to(tmp_path / "out.sgy", "nonsense://"))
    assert outcome.code == 1 and "[cluster]" in outcome.err

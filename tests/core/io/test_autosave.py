import os
import subprocess
import sys
import threading
from datetime import UTC, datetime

import pytest

from velpick.core.errors import VelpickError
from velpick.core.io import autosave as autosave_module
from velpick.core.io import project_lock
from velpick.core.io.autosave import Autosave, abandoned_autosaves
from velpick.core.io.project_file import write_project
from velpick.core.io.project_lock import ProjectLock
from velpick.core.project import Project
from velpick.core.velocity.picks import PickTable, VelocityFunction

EDITING_WINDOW = """
import sys
from pathlib import Path
from velpick.core.io.autosave import Autosave
from velpick.core.io.project_lock import ProjectLock
from velpick.core.project import Project
from velpick.core.velocity.picks import PickTable, VelocityFunction

path = Path(sys.argv[1])
lock, autosave = ProjectLock(path), Autosave()
for velocity in range(1500, 9000):
    picks = PickTable({7: VelocityFunction.through([1.0], [velocity])})
    autosave.save(Project(path.with_suffix(".sgy"), picks=picks), path)
    autosave.flush()
    if velocity == 1510:
        print("saved", flush=True)
sys.stdin.read()
"""


@pytest.fixture
def project_at(tmp_path):
    def project(velocity):
        picks = PickTable({7: VelocityFunction.through([1.0], [velocity])})
        return Project(tmp_path / "line.sgy", picks=picks)

    return project


@pytest.fixture
def window():
    autosaves = []
    yield lambda *args: autosaves.append(Autosave(*args)) or autosaves[-1]
    for autosave in autosaves:
        autosave.close()


def leave(project, project_path=None):
    autosave = Autosave()
    autosave.save(project, project_path)
    autosave.close()
    return autosave.path


def test_a_killed_window_gives_up_its_work_and_its_project(tmp_path):
    path = tmp_path / "línea 1.velpick"
    command = [sys.executable, "-c", EDITING_WINDOW, path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline().strip() == b"saved"
            assert abandoned_autosaves() == []
            second = ProjectLock(path)
            assert second.open_elsewhere
            second.release()
        finally:
            process.kill()
    (left,) = abandoned_autosaves()
    assert left.project_path == path
    assert abs(datetime.now(UTC) - left.saved_at).total_seconds() < 300
    assert left.read().picks.at(7).velocities[0] >= 1510
    assert left.read().survey_path == path.with_suffix(".sgy")
    third = ProjectLock(path)
    assert not third.open_elsewhere
    third.release()
    assert list(tmp_path.iterdir()) == []


def test_a_live_window_of_this_process_is_not_offered(window, project_at):
    autosave = window()
    autosave.save(project_at(1500), None)
    autosave.flush()
    assert autosave.path.exists()
    assert abandoned_autosaves() == []
    autosave.close()
    assert [left.project_path for left in abandoned_autosaves()] == [None]


def test_a_burst_of_edits_writes_the_newest_and_a_discard_is_final(window, project_at, monkeypatch):
    started, go, written = threading.Event(), threading.Event(), []

    def slow_write(project, path):
        started.set()
        go.wait(30)
        written.append(project)
        write_project(project, path)

    monkeypatch.setattr(autosave_module, "write_project", slow_write)
    autosave = window()
    autosave.save(project_at(1500), None)
    started.wait(30)
    for velocity in range(1501, 1600):
        autosave.save(project_at(velocity), None)
    go.set()
    autosave.flush()
    assert written == [project_at(1500), project_at(1599)]
    autosave.save(project_at(2000), None)
    autosave.discard()
    autosave.close()
    assert list(autosave.path.parent.iterdir()) == []


def test_the_project_path_follows_save_as_and_a_new_survey(window, project_at, tmp_path):
    for last in (tmp_path / "b.velpick", None):
        autosave = window()
        for path in (tmp_path / "a.velpick", last):
            autosave.save(project_at(1500), path)
            autosave.flush()
        autosave.close()
        (left,) = abandoned_autosaves()
        assert left.project_path == last
        left.discard()


def test_adopted_work_is_offered_again_if_its_new_window_dies_too(window, project_at, tmp_path):
    leave(project_at(1500), tmp_path / "a.velpick")
    autosave = window()
    assert autosave.adopt(*abandoned_autosaves()) == project_at(1500)
    assert abandoned_autosaves() == []
    autosave.close()
    (left,) = abandoned_autosaves()
    assert (left.read(), left.project_path) == (project_at(1500), tmp_path / "a.velpick")


def test_newest_comes_first_and_a_later_save_is_noticed(project_at, tmp_path):
    path = tmp_path / "a.velpick"
    write_project(project_at(1400), path)
    os.utime(path, (2e9 - 50, 2e9 - 50))
    for velocity, time in ((1500, 2e9), (1600, 2e9 - 100)):
        os.utime(leave(project_at(velocity), path), (time, time))
    found = [(left.read(), left.superseded) for left in abandoned_autosaves()]
    assert found == [(project_at(1500), False), (project_at(1600), True)]


def test_what_a_kill_leaves_half_written_is_swept_away(project_at):
    kept = leave(project_at(1500))
    for name in (".partial-old.velpick", ".partial-now.velpick", "gone.lock"):
        kept.with_name(name).touch()
    os.utime(kept.with_name(".partial-old.velpick"), (0, 0))
    assert [left.path for left in abandoned_autosaves()] == [kept]
    assert {path.name for path in kept.parent.iterdir()} == {kept.name, ".partial-now.velpick"}


def test_a_damaged_autosave_is_refused_and_kept(window, project_at):
    path = leave(project_at(1500))
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(VelpickError, match="damaged"):
        window().adopt(*abandoned_autosaves())
    assert path.exists()


def test_a_failed_autosave_is_reported_and_the_next_one_tried(window, project_at, private_home):
    (private_home / "data").write_text("a file where the folder belongs")
    errors = []
    autosave = window(errors.append)
    autosave.save(project_at(1500), None)
    autosave.flush()
    assert abandoned_autosaves() == []
    (private_home / "data").unlink()
    autosave.save(project_at(1600), None)
    autosave.close()
    assert ["cannot be written" in str(error) for error in errors] == [True]
    assert abandoned_autosaves()[0].read() == project_at(1600)


def test_every_later_window_is_warned_until_all_have_closed(tmp_path):
    path = tmp_path / "a.velpick"
    first, other = ProjectLock(path), ProjectLock(tmp_path / "b.velpick")
    second = ProjectLock(tmp_path / "folder" / ".." / "a.velpick")
    first.release()
    third = ProjectLock(path)
    for lock in (second, third, other):
        lock.release()
    last = ProjectLock(path)
    last.release()
    warned = [lock.open_elsewhere for lock in (first, other, second, third, last)]
    assert warned == [False, False, True, True, False]


def test_another_user_of_a_shared_folder_is_warned(tmp_path, monkeypatch):
    first = ProjectLock(tmp_path / "a.velpick")
    monkeypatch.setenv("VELPICK_HOME", str(tmp_path / "colleague"))
    second = ProjectLock(tmp_path / "a.velpick")
    assert second.open_elsewhere
    first.release()
    second.release()


def test_a_project_in_a_read_only_folder_is_still_guarded(tmp_path, monkeypatch):
    real_lock = project_lock.FileLock

    def refusing(path, **options):
        if path.parent == tmp_path:
            raise PermissionError(13, "Permission denied")
        return real_lock(path, **options)

    monkeypatch.setattr(project_lock, "FileLock", refusing)
    locks = [ProjectLock(tmp_path / "a.velpick") for _ in range(2)]
    assert [lock.open_elsewhere for lock in locks] == [False, True]
    for lock in locks:
        lock.release()

import shlex
from dataclasses import replace

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QLabel, QWidget

from support.gestures import answering, click_button, settle
from support.tables import accept_when_ready, pairs_of, table_of, write_survey
from velpick.app.tables.export import ExportDialog, export_picks
from velpick.app.tables.importing import ImportDialog, import_picks
from velpick.core.io.project_file import write_project
from velpick.core.io.survey import open_survey
from velpick.core.project import Preparation, Project
from velpick.core.velocity.picks import Pick, PickTable, VelocityFunction
from velpick.core.velocity.settings import StaticsSettings

PAIRS = {100: [(0.4, 1500), (1.2, 2100)], 102: [(0.5, 1600)]}
CSV = "cdp,time_s,velocity_m_s\n100,0.4,1500\n100,1.2,2100\n102,0.5,1600\n"


@pytest.fixture
def survey(tmp_path):
    with open_survey(write_survey(tmp_path / "line.sgy", [100, 101, 102])) as opened:
        yield opened


@pytest.fixture
def project(survey):
    return Project(survey.path, picks=table_of(PAIRS))


@pytest.fixture
def exporting(show, survey):
    def open_dialog(project, project_path=None):
        dialog = show(ExportDialog(None, project, survey, project_path))
        settle(dialog)
        return dialog

    return open_dialog


@pytest.fixture
def importing(show, survey, tmp_path):
    def open_dialog(text, name="picks.txt"):
        (tmp_path / name).write_text(text)
        dialog = show(ImportDialog(None, survey, 101, tmp_path / name))
        settle(dialog)
        return dialog

    return open_dialog


def choose(dialog, box, text):
    QTest.keyClick(box, Qt.Key.Key_Home)
    for _ in range(box.findText(text, Qt.MatchFlag.MatchContains)):
        QTest.keyClick(box, Qt.Key.Key_Down)
    assert text in box.currentText()
    settle(dialog)


def test_export_writes_the_table_and_returns_its_path(show, project, survey, choose_file, tmp_path):
    parent = show(QWidget())
    choose_file(tmp_path / "out")
    with answering(accept_when_ready):
        path = export_picks(parent, project, survey)
    assert path == tmp_path / "out.csv"
    assert path.read_text() == CSV
    with answering("Cancel"):
        assert export_picks(parent, project, survey) is None


def test_the_preview_names_units_datum_rounding_and_losses(exporting, project):
    picks = PickTable({100: VelocityFunction((Pick(0.4004, 1500.3, eta=0.1),))})
    statics = StaticsSettings("elevation", 250, 2000)
    dialog = exporting(replace(project, picks=picks, preparation=Preparation(statics=statics)))
    assert not dialog.notes.isVisible()
    choose(dialog, dialog.format_box, "HANDVEL")
    assert dialog.text.toPlainText() == "HANDVEL 100\n400     1500"
    for words in ("in ms", "in m/s", "Datum: elevation 250 m"):
        assert words in dialog.summary.text()
    for words in ("at most 0.4 ms", "at most 0.3 m/s", "has no η"):
        assert words in dialog.notes.text()
    assert not dialog.dix_box.isEnabled()


def test_what_a_format_cannot_hold_is_refused_until_another_is_chosen(exporting, project):
    dialog = exporting(replace(project, picks=table_of({100: [(0.4, 1500), (0.4003, 1501)]})))
    choose(dialog, dialog.format_box, "VELF")
    assert "both round to 0.4 s" in dialog.problem.text()
    assert not dialog.accept_button.isEnabled() and not dialog.text.toPlainText()
    choose(dialog, dialog.format_box, "CSV")
    assert dialog.accept_button.isEnabled() and not dialog.problem.isVisible()


def test_the_command_line_writes_the_previewed_file(
    exporting, project, tmp_path, velpick, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    write_project(project, tmp_path / "my line.velpick")
    dialog = exporting(project, tmp_path / "my line.velpick")
    QTest.keyClick(dialog.dix_box, Qt.Key.Key_Space)
    choose(dialog, dialog.unit_box, "ft/s")
    assert "interval_velocity_ft_s,depth_ft\n100,0.4,4921.26," in dialog.text.toPlainText()
    assert velpick(*shlex.split(dialog.command_line())[1:]).code == 0
    assert (tmp_path / "my line.csv").read_text() == dialog.text.toPlainText() + "\n"


def test_a_failed_write_keeps_the_dialog_and_success_keeps_the_format(
    exporting, project, survey, choose_file, tmp_path
):
    dialog = exporting(project)
    choose(dialog, dialog.format_box, "Seismic Unix")
    for path, cause in ((survey.path, "is an input"), (tmp_path / "no" / "a.par", "not exist")):
        choose_file(path)
        click_button(dialog, "Export…")
        settle(dialog)
        assert dialog.isVisible() and cause in dialog.problem.text()
    choose_file(tmp_path / "a.par")
    accept_when_ready(dialog)
    assert exporting(project).text.toPlainText().startswith("cdp=100,102\n")


def test_with_no_picks_there_is_nothing_to_export(exporting, survey):
    dialog = exporting(Project(survey.path))
    assert "no picks" in dialog.problem.text() and not dialog.accept_button.isEnabled()


def test_import_returns_the_table_in_the_surveys_unit(show, survey, choose_file, tmp_path):
    parent, path = show(QWidget()), tmp_path / "picks.csv"
    path.write_text("TWT (ms);Vrms (ft/s)\n400;5000\n")
    choose_file(path)
    with answering(accept_when_ready):
        table = import_picks(parent, survey, 101)
    assert (pairs_of(table), table.length_unit) == ({101: [(0.4, 1524)]}, "m")
    with answering("Cancel"):
        assert import_picks(parent, survey, 101, path) is None
    assert import_picks(parent, survey, 101) is None


def test_a_clear_table_is_previewed_with_no_question(importing):
    dialog = importing(CSV + "900,0.5,1600\n")
    assert dialog.summary.text() == "4 picks at 3 locations, read as CSV."
    assert "lacks 1 of" in dialog.notes.text()
    assert [dialog.rows.item(1, c).text() for c in range(3)] == ["100", "1.2000", "2100.0"]
    assert not dialog.question.isVisible() and not dialog.overrides.isVisible()


def test_each_doubt_is_asked_in_turn_and_enter_does_not_guess(importing):
    dialog = importing("100 20 6500\n100 40 7000\n")
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    assert dialog.isVisible() and dialog.table is None
    for offered, answer in ((["seconds", "milliseconds"], 1), (["m/s", "ft/s"], 1)):
        assert [button.text() for button in dialog.answers] == offered
        click_button(dialog, offered[answer])
        settle(dialog)
    assert not dialog.question.isVisible()
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    assert dialog.result() == 1
    assert pairs_of(dialog.table) == {100: [(0.02, 1981.2), (0.04, 2133.6)]}


def test_a_wrong_heading_brings_out_the_overrides(importing):
    dialog = importing("cdp,time_s,velocity_m_s\n100,400,1500\n")
    assert dialog.problem.text().startswith("picks.txt, line 2: a time of 400 s")
    assert "--" not in dialog.problem.text() and dialog.overrides.isVisible()
    choose(dialog, dialog.boxes["time_unit"], "milliseconds")
    assert pairs_of(dialog.table) == {100: [(0.4, 1500)]}


def test_markup_in_a_name_or_a_cell_stays_text(importing):
    dialog = importing(CSV + "102,0.9,<b>fast</b>\n", name="a &amp; b.csv")
    assert "<b>fast</b>" in dialog.problem.text() and "<b>fast</b>" in dialog.text.toPlainText()
    showing = [label for label in dialog.findChildren(QLabel) if "&amp;" in label.text()]
    assert {label.textFormat() for label in showing} == {Qt.TextFormat.PlainText}

"""The ways in which a file comes into the window."""

import numpy as np
from PyQt6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PyQt6.QtGui import QDragEnterEvent, QDropEvent
from PyQt6.QtWidgets import QApplication

from support import survey_files
from support.gestures import (
    LEFT,
    PLAIN,
    answering,
    click_button,
    press,
    settle,
    type_into,
    wait_until,
)
from support.picking import pick, ready
from velpick.app.window import Window
from velpick.core.io.project_file import read_project


def test_a_dropped_file_opens_and_is_among_the_recent_ones(empty_window, line_file, show):
    data, copy = QMimeData(), Qt.DropAction.CopyAction
    data.setUrls([QUrl.fromLocalFile(str(line_file))])
    QApplication.sendEvent(empty_window, QDragEnterEvent(QPoint(99, 99), copy, data, LEFT, PLAIN))
    QApplication.sendEvent(empty_window, QDropEvent(QPointF(99, 99), copy, data, LEFT, PLAIN))
    assert ready(empty_window).location == 115

    later = show(Window())
    later.menu_bar.recent.aboutToShow.emit()
    later.menu_bar.recent.actions()[0].trigger()
    ready(later)
    assert later.session.survey.path == line_file


def test_a_file_that_is_not_seismic_gets_one_sentence_and_replaces_nothing(window, tmp_path):
    pick(window, (1, 1900))
    (tmp_path / "field.sgy").write_bytes(b"PK\3\4" + bytes(5000))
    window.open_path(tmp_path / "field.sgy")
    wait_until(lambda: "field.sgy" in window.velocity.notices.text)
    assert "zip" in window.velocity.notices.text
    assert window.session.project.picks.pick_count == 1


def test_a_stack_says_so_and_opens_in_the_post_stack_workspaces(empty_window, tmp_path):
    empty_window.open_path(survey_files.stack(samples=200).write(tmp_path / "stack.sgy"))
    wait_until(lambda: empty_window.front.has_content)
    settle(empty_window.front)
    assert empty_window.front.title == "Attenuation"
    assert "is stacked" in empty_window.front.notices.text
    press(empty_window, "Ctrl+4")
    wait_until(lambda: empty_window.front.has_content)
    assert empty_window.front.title == "Deconvolution"


def test_with_no_offsets_the_gather_opens_and_only_its_spectra_are_refused(empty_window, tmp_path):
    model = survey_files.line().but(words={"offset": 0, **survey_files.NO_COORDINATES})

    def accept(dialog):
        settle(dialog)
        dialog.accept()

    with answering(accept):
        empty_window.open_path(model.write(tmp_path / "bare.sgy"))
    analysis = ready(empty_window)
    assert analysis.spectra is None
    assert np.any(empty_window.velocity.panels.gather.picture.grid.values)
    assert "offsets" in empty_window.velocity.notices.text


def test_overrides_from_the_file_check_are_saved_in_the_project(
    empty_window, choose_file, show, tmp_path
):
    path = survey_files.line().but(words={"dt": 0}, binary={"dt": 0}).write(tmp_path / "odd.sgy")
    content = path.read_bytes()

    def give_interval(dialog):
        settle(dialog)
        editor = dialog.overrides.form.editors["interval"]
        editor.switch.click()
        type_into(editor.controls[0], "0.002")
        settle(dialog)
        click_button(dialog, "Open")
        settle(dialog)

    with answering(give_interval):
        empty_window.open_path(path)
    assert ready(empty_window).gather.time.step == 0.002
    choose_file(tmp_path / "odd.velpick")
    press(empty_window, "Ctrl+S")
    assert read_project(tmp_path / "odd.velpick").read_options.interval == 0.002
    later = show(Window())
    later.open_path(tmp_path / "odd.velpick")
    assert ready(later).gather.time.step == 0.002
    assert path.read_bytes() == content


def test_an_ordinary_field_file_opens_with_no_question(empty_window, data):
    with answering():
        empty_window.open_path(data / "prestack" / "cdp700.su")
        assert ready(empty_window).spectra.conventional.max() > 0.4


def test_the_settings_show_no_number_that_is_not_in_force(empty_window, tmp_path):
    empty_window.open_path(survey_files.line().but(binary={"unit": 2}).write(tmp_path / "ft.sgy"))
    scanned = ready(empty_window).spectra.velocity
    forms = empty_window.velocity.settings.forms
    lowest = forms["spectrum"].editors["vmin"]
    assert lowest.controls[0].text() == f"{scanned.first:g} ft/s"
    assert forms["conditioning"].editors["band"].controls[0].stand_in == "off"
    assert empty_window.session.undo_stack.count() == 0
    lowest.switch.click()
    assert ready(empty_window).spectra.velocity == scanned

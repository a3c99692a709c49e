import os

import numpy as np
import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QDialog, QLabel

from support.gestures import LEFT, click_button, settle, type_into
from support.survey_files import NO_COORDINATES, cards, cube, line, stack
from velpick.app.filecheck.dialog import FileCheckDialog
from velpick.app.kit.wording import in_window_words
from velpick.core.io.read_options import ReadOptions

LINE = line()
Key = Qt.Key


@pytest.fixture
def check(show, tmp_path):
    def show_check(content, options=None, name="line.sgy", size=(1200, 600)):
        (tmp_path / name).write_bytes(bytes(content))
        dialog = show(FileCheckDialog(tmp_path / name, options), size)
        settle(dialog)
        return dialog

    return show_check


def choose(dialog, offers, text):
    """Open a list and pick the first line that holds ``text``."""
    row = next(row for row in range(offers.count()) if text in offers.itemText(row))
    QTest.mouseClick(offers, LEFT)
    for key in [Key.Key_Home, *[Key.Key_Down] * row, Key.Key_Return]:
        QTest.keyClick(offers.view(), key)
    settle(dialog)


def override(dialog, name, text):
    editor = dialog.overrides.form.editors[name]
    QTest.mouseClick(editor.switch, LEFT, pos=QPoint(6, editor.switch.height() // 2))
    type_into(editor.controls[0], text)


def test_it_shows_what_was_found(check):
    dialog = check(LINE.but(binary={"unit": 0}, order="<"))
    facts = dialog.overview.facts
    assert facts["Format"].endswith("little-endian") and facts["Sort order"] == "by CDP"
    assert (facts["Fold"], facts["Offsets"]) == ("1 to 4", "-125 to 225 m")
    assert facts["Length unit"] == "metres (assumed)" and not dialog.overview.problems.isVisible()
    assert max(dialog.overview.fold_plot.curves[0].y) == 4
    assert dialog.preview.heading.text().startswith("CDP 110, 4 traces")
    QTest.keyClick(dialog.place, Key.Key_End)
    settle(dialog)
    assert dialog.preview.heading.text().startswith("CDP 118, 1 trace")
    QTest.keyClick(dialog, Key.Key_Return)
    assert dialog.result() == QDialog.DialogCode.Accepted and dialog.options == ReadOptions()


def test_likely_words_mend_a_file_with_a_live_preview(check):
    model = LINE.but(NO_COORDINATES).moved(cdp=17, offset=233)
    dialog = check(model)
    assert "CDP numbers are all zero" in dialog.overview.problems.text()
    choose(dialog, dialog.overrides.gather_offers, "Likely: bytes 17-20")
    assert dialog.overrides.offset_offers.hint.isVisible()
    choose(dialog, dialog.overrides.offset_offers, "Likely: bytes 233-236")
    assert not dialog.overview.problems.isVisible()
    shown = dialog.preview.picture.grid.values
    assert np.array_equal(np.sign(shown), np.sign(LINE.samples[LINE.word("cdp") == 110]))
    click_button(dialog, "Open")
    assert dialog.result() and dialog.options == ReadOptions(cdp_byte=17, offset_byte=233)
    assert dialog.path.read_bytes() == bytes(model)


def test_a_cube_in_other_bytes_is_offered_as_3d_and_overrides_can_be_cleared(check):
    dialog = check(cube().moved(inline=9, crossline=21))
    choose(dialog, dialog.overrides.gather_offers, "3D: inline at byte 9, crossline at byte 21")
    assert dialog.overview.facts["Locations"].startswith("20 bins")
    assert dialog.preview.heading.text().startswith("Inline 12")
    click_button(dialog, "Clear overrides")
    settle(dialog)
    assert dialog.options == ReadOptions() and dialog.overview.problems.isVisible()


def test_a_refused_file_opens_once_it_is_told_its_interval(check):
    dialog = check(LINE.but({"dt": 0}, su=True))
    assert "“Sample interval”" in dialog.overview.problems.text()
    assert not dialog.open_button.isEnabled() and dialog.traces.table.rowCount()
    override(dialog, "interval", "0,002")
    assert dialog.isVisible()
    click_button(dialog, "Open")
    settle(dialog)
    assert dialog.result() and dialog.options.interval == 0.002


@pytest.mark.parametrize("change", [{"byte_order": "little"}, {"offset_byte": 233}])
def test_an_override_that_spoils_the_file_is_shown_and_not_taken_unseen(check, change):
    dialog = check(LINE)
    dialog.overrides.set(ReadOptions(**change))
    dialog.accept()
    settle(dialog)
    assert dialog.isVisible() and dialog.overview.problems.isVisible()


def test_the_headers_can_be_browsed(check):
    dialog = check(LINE.but(binary={"texts": 1}, after_binary=cards("MORE"), order="<"))
    assert "A TEST LINE" in dialog.text.toPlainText() and "MORE" in dialog.text.toPlainText()

    def row(table, heading):
        headings = [table.verticalHeaderItem(i).text() for i in range(table.rowCount())]
        place = headings.index(heading)
        return [int(table.item(place, i).text()) for i in range(table.columnCount())]

    assert row(dialog.binary, "3217  Sample interval") == [4000]
    QTest.mouseClick(dialog.tabs.tabBar(), LEFT, pos=dialog.tabs.tabBar().tabRect(3).center())
    QTest.mouseClick(dialog.traces.first, LEFT, pos=QPoint(5, 5))
    type_into(dialog.traces.first, "45")
    settle(dialog)
    assert row(dialog.traces.table, "37-40  Offset") == LINE.word("offset")[44:].tolist()


@pytest.mark.parametrize("content", [b"", stack().but(text=cards("<h1>big</h1>"))])
def test_names_and_headers_stay_text(check, content):
    dialog = check(content, name="<b>a&b --interval [*].sgy")
    labels = [label for label in dialog.findChildren(QLabel) if "<b>" in label.text()]
    assert labels and all(label.textFormat() == Qt.TextFormat.PlainText for label in labels)
    assert all(dialog.path.name in label.text() for label in labels)
    assert dialog.windowHandle().title().endswith(dialog.path.name)
    assert ("<h1>big</h1>" in dialog.text.toPlainText()) == bool(bytes(content))


def test_a_file_that_shrinks_is_reported(check):
    dialog = check(LINE)
    os.truncate(dialog.path, 4000)
    QTest.keyClick(dialog.place, Key.Key_End)
    settle(dialog)
    assert "has become shorter" in dialog.notices.text


def test_it_fits_a_small_screen(check):
    dialog = check(LINE.but({"dt": 2000}), size=(900, 500))
    assert (dialog.width(), dialog.height()) == (900, 500)


def test_sentences_name_the_controls():
    assert (
        in_window_words("for feet, give --length-unit ft.") == "for feet, set “Length unit” to ft."
    )
    assert in_window_words("give --offsets FIRST STEP, or --span") == "set “Offsets”, or --span"

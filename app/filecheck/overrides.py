"""The controls that override a survey's headers, with the likely words on offer."""

from dataclasses import replace
from typing import Any

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QComboBox

from velpick.app.filecheck.inspection import Inspection
from velpick.app.kit.editors import ChoiceBox
from velpick.app.kit.forms import Column, SettingsForm, group
from velpick.app.kit.labels import plain_label
from velpick.core.io.headers import WORDS
from velpick.core.io.likely_words import LikelyWord
from velpick.core.io.read_options import OverrideNeeded, ReadOptions

Offer = tuple[str, dict[str, Any]]
"""A line of a list, and the overrides that choosing it sets."""


class _Offers(ChoiceBox):
    chosen = pyqtSignal(dict)

    def __init__(self, tip: str) -> None:
        super().__init__()
        self._offers: list[Offer] = []
        self.hint = plain_label("In doubt: see the other choices.", role="problem")
        self.setToolTip(tip)
        self.setPlaceholderText("As set below")
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.activated.connect(lambda row: self.chosen.emit(self._offers[row][1]))

    def offer(self, offers: list[Offer], options: ReadOptions) -> None:
        if offers != self._offers:
            self._offers = offers
            self.clear()
            self.addItems([text for text, _ in offers])
            if view := self.view():
                view.setMinimumWidth(view.sizeHintForColumn(0) + 24)
        current = [replace(options, **change) == options for _, change in offers]
        self.setCurrentIndex(current.index(True) if True in current else -1)

    def point_out(self, doubted: bool) -> None:
        self.hint.setVisible(doubted and self.count() > 1)


class Overrides(Column):
    """``changed`` carries the ``ReadOptions`` after each edit."""

    changed = pyqtSignal(object)

    def __init__(self, options: ReadOptions) -> None:
        form = SettingsForm(options)
        gathers = _Offers("The header word that says which gather a trace belongs to")
        offsets = _Offers("The header word that holds each trace's offset")
        super().__init__(
            group("Gather the traces by", gathers, gathers.hint),
            group("Take the offsets from", offsets, offsets.hint),
            group("Overrides", form, hint="The file itself is never changed."),
        )
        self.form, self.gather_offers, self.offset_offers = form, gathers, offsets
        form.changed.connect(self.changed)
        for offers in (gathers, offsets):
            offers.hint.hide()
            offers.chosen.connect(lambda change: self.set(replace(form.settings, **change)))

    def set(self, options: ReadOptions) -> None:
        if options != self.form.settings:
            self.form.set_settings(options)
            self.changed.emit(options)

    def show_inspection(self, found: Inspection) -> None:
        options = self.form.settings
        plain = {"cdp_byte": None, "inline_byte": None, "crossline_byte": None, "one_gather": False}
        gathers: list[Offer] = [("The standard words", {})]
        gathers += [(text, {"cdp_byte": byte}) for text, byte in _lines(found.cdp_words, "cdp")]
        gathers += [
            (
                f"3D: inline at byte {inline.byte}, crossline at byte {crossline.byte}",
                {"inline_byte": inline.byte, "crossline_byte": crossline.byte},
            )
            for inline, crossline in found.line_words
        ]
        gathers += [
            ("Field record: each shot is a gather", {"cdp_byte": WORDS["field_record"].byte}),
            ("The whole file as one gather", {"one_gather": True}),
        ]
        self.gather_offers.offer([(text, plain | change) for text, change in gathers], options)
        offsets = [("The standard words", None), *_lines(found.offset_words, "offset")]
        self.offset_offers.offer(
            [(text, {"offset_byte": byte, "offsets": None}) for text, byte in offsets], options
        )
        if found.survey:
            self.form.set_length_unit(found.survey.length_unit)
        findings = found.survey.findings if found.survey else ()
        doubted = {finding.option for finding in findings if finding.serious}
        for offers, words in (
            (self.gather_offers, {"cdp_byte", "inline_byte"}),
            (self.offset_offers, {"offset_byte"}),
        ):
            offers.point_out(bool(doubted & words))
        if isinstance(found.error, OverrideNeeded):
            editor = self.form.editors[found.error.option]
            self.ensureWidgetVisible(editor)
            (editor if editor.isEnabled() else editor.switch or editor).setFocus()


def _lines(words: list[LikelyWord], standard: str) -> list[tuple[str, int]]:
    others = [word for word in words if word.byte != WORDS[standard].byte]
    return [(f"Likely: {word}", word.byte) for word in others]

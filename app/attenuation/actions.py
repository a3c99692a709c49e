"""The menu entries and tool-bar buttons of the Attenuation workspace."""

from functools import partial
from typing import TYPE_CHECKING

from PyQt6.QtGui import QAction, QActionGroup

from velpick.app.attenuation.view import View

if TYPE_CHECKING:
    from velpick.app.attenuation.workspace import AttenuationWorkspace


class Actions:
    """Adds the actions, and keeps those that apply only at times."""

    def __init__(self, workspace: "AttenuationWorkspace") -> None:
        add, listed = workspace.add_action, workspace.interpretation
        self.views: dict[View, QAction] = {}
        exclusive = QActionGroup(workspace)
        for number, view in enumerate(workspace.views, 1):
            switch = partial(workspace.switch_to, view)
            self.views[view] = add(view.title, switch, f"Alt+{number}", view.tip, button=view.title)
            self.views[view].setCheckable(True)
            exclusive.addAction(self.views[view])
        workspace.toolbar.addSeparator()
        workspace.add_separator()
        # fmt: off
        add("Add horizon…", listed.ask_for_horizon, "Ctrl+H",
            "Overlay a horizon from a text file", button="Horizon…")
        add("Add well…", workspace.add_well, "Ctrl+Shift+W",
            "Overlay a curve of a LAS log, and the well's tops", button="Well…")
        add("Change well…", listed.edit_well, "Ctrl+Shift+E", "The well's trace, curve and tie")
        add("Remove horizon or well", listed.remove_selected, "Del", "Remove the selected one")
        workspace.add_separator()
        self.needing_q = [
            add("Filter with this Q", partial(workspace.filter_with_measured, False), "Ctrl+F",
                "Apply the inverse-Q filter with the measured Q"),
            add("Add to Q(t)", partial(workspace.filter_with_measured, True), "Ctrl+Shift+F",
                "Make the measured Q one point of the inverse-Q filter's Q(t)"),
        ]
        self._send = add(
            "Send the filtered section to Deconvolution", workspace.send_filtered, "Ctrl+Shift+D",
            "Apply the inverse-Q filter to the whole file, and open it there")
        workspace.add_separator()
        add("Compute again", workspace.compute_again, "Ctrl+R", "Compute what is on view again")
        add("Open the four-atom demo", workspace.open_four_atoms, "Alt+0",
            "A trace that shows the cross-terms that smoothing removes")
        add("Export result…", workspace.export_result, "Ctrl+E",
            "Write the view's result for the whole file", "file", button="Export…")
        add("Next trace", partial(workspace.trace.step, 1), "]", "In the Trace view", "view")
        add("Previous trace", partial(workspace.trace.step, -1), "[", "In the Trace view", "view")
        self._needing_attributes = [
            add("Fit colours", workspace.attributes.fit_colours, "Ctrl+K",
                "Fit the attributes' colours to what is on view", "view"),
            add("Colour range…", partial(workspace.attributes.ask_range, workspace),
                "Ctrl+Shift+K", "Type an attribute's colour range", "view"),
        ]
        # fmt: on

    def enable(self, q: bool, attributes: bool, filtered: bool) -> None:
        """Say which kinds of result are on view."""
        self._send.setEnabled(filtered)
        for actions, enabled in ((self.needing_q, q), (self._needing_attributes, attributes)):
            for action in actions:
                action.setEnabled(enabled)

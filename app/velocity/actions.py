"""The Velocity workspace's menu entries, keys and tool-bar buttons."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QActionGroup
from PyQt6.QtWidgets import QSizePolicy, QWidget

from velpick.app.kit.preferences import preferences
from velpick.app.kit.workspace import Menu
from velpick.app.velocity.spectrum_panel import KINDS

if TYPE_CHECKING:
    from velpick.app.velocity.workspace import VelocityWorkspace

_TOOLS = (
    ("top_mutes", "Top mute", "T", "Click the gather to draw a mute; all above it is muted"),
    ("inner_mutes", "Inner mute", "I", "Click the gather to draw a mute; all below it is muted"),
    ("killed", "Kill traces", "K", "Click a trace to kill it, and again to restore it"),
)
_TRIAL_STACKS = (
    ("constant", "Constant-velocity stacks", "V", "Neighbouring CDPs at one velocity a strip"),
    ("function", "Function stacks", "F", "Neighbouring CDPs at 90 to 110 % of the function"),
)
_LAYERS = (
    ("interval", "Interval velocities", "D", "The Dix velocity of each layer"),
    ("neighbours", "Neighbours", "N", "The neighbours' functions, and the one interpolated here"),
    ("guide", "Guide", "G", "The imported guide and its corridor"),
    ("error_bars", "Error bars", "E", "Each pick's 90 % interval, and its band through Dix"),
    ("multiples", "Predicted multiples", "M", "Where water-bottom and peg-leg multiples fall"),
)


def add_actions(space: "VelocityWorkspace") -> None:
    _add_tables(space)
    _add_stepping(space)
    _add_pick_edits(space)
    _add_function_edits(space)
    _add_autopicking(space)
    _add_preparation(space)
    _add_views(space)
    filler = QWidget()
    filler.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    space.toolbar.addWidget(filler)


def _add_tables(space: "VelocityWorkspace") -> None:
    add, edit = space.add_action, space.functions
    add("Import picks…", edit.import_table, "Ctrl+Shift+I", "Read a table of any format", "file")
    add("Export picks…", edit.export_table, "Ctrl+E", "Write the table for another system", "file")
    add(
        "File check…",
        space.session.check_requested.emit,
        "Ctrl+I",
        "What the file holds, and how it is read",
        "file",
    )


def _add_stepping(space: "VelocityWorkspace") -> None:
    add, navigator = space.add_action, space.navigator
    add(
        "Previous location",
        partial(navigator.step, -1),
        "PgUp",
        "The previous analysis location",
        button="◀",
    )
    space.toolbar.addWidget(navigator)
    add(
        "Next location",
        partial(navigator.step, 1),
        "PgDown",
        "The next analysis location",
        button="▶",
    )
    add("Previous CDP", partial(navigator.step_one, -1), (",", "Shift+PgUp"), "One CDP back")
    add("Next CDP", partial(navigator.step_one, 1), (".", "Shift+PgDown"), "One CDP on")
    add("Go to…", navigator.take_focus, "Ctrl+G", "Type the location to go to")
    add(
        "Go to the worst moveout",
        space.worst_requested.emit,
        "W",
        "Where the interpolated velocities leave gathers least flat",
    )
    space.add_separator()
    space.toolbar.addSeparator()


def _add_pick_edits(space: "VelocityWorkspace") -> None:
    add, picker = space.add_action, space.picker
    _add_toggle(
        space,
        "Snap to peaks",
        partial(setattr, picker, "snapping"),
        "S",
        "Move each new or dropped pick to the nearest peak",
        "edit",
        False,
        "Snap",
    )
    add(
        "Delete pick",
        picker.delete_selected,
        ("Del", "Backspace"),
        "Remove the selected pick",
        "edit",
    )
    arrows = [
        add(text, slot, key, tip, "edit")
        for text, slot, key, tip in (
            ("Select the pick above", partial(picker.select_beside, -1), "Up", "Select upwards"),
            ("Select the pick below", partial(picker.select_beside, 1), "Down", "Select downwards"),
            ("Slower", partial(picker.nudge, -0.5, 0), "Left", "By half a velocity step"),
            ("Faster", partial(picker.nudge, 0.5, 0), "Right", "By half a velocity step"),
            ("Earlier", partial(picker.nudge, 0, -1), "Shift+Up", "By one sample"),
            ("Later", partial(picker.nudge, 0, 1), "Shift+Down", "By one sample"),
        )
    ]
    # The table and the forms need the arrow keys for themselves.
    for action in arrows:
        action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        space.removeAction(action)
        space.panels.addAction(action)
    space.fold_into_submenu("Selected pick", arrows, "edit")
    space.add_separator("edit")


def _add_function_edits(space: "VelocityWorkspace") -> None:
    add, edit = space.add_action, space.functions
    add(
        "Adopt the interpolated function",
        edit.adopt,
        "A",
        "Make the function interpolated from the neighbours this location's own",
        "edit",
        button="Adopt",
    )
    add("Copy function", edit.copy, "Ctrl+C", "Copy this location's picks", "edit")
    add("Paste function", edit.paste, "Ctrl+V", "Replace this location's picks", "edit")
    add("Scale function…", edit.scale, "Ctrl+K", "Multiply this location's velocities", "edit")
    add("Clear function", edit.clear, "Ctrl+Del", "Remove this location's picks", "edit")


def _add_autopicking(space: "VelocityWorkspace") -> None:
    add, edit = space.add_action, space.functions
    keeps = "; your own picks stay"
    add("Autopick here", edit.autopick_here, "P", f"Pick this location{keeps}", button="Autopick")
    add("Autopick a range…", edit.autopick_range, "Shift+P", f"Pick part of the survey{keeps}")
    add("Autopick everywhere", edit.autopick_all, "Ctrl+R", f"Pick every analysis location{keeps}")
    guide = [
        add(
            "Import guide…", edit.import_guide, "Shift+G", "Draw a table, and bound autopicks by it"
        ),
        add("Corridor…", edit.set_corridor, "Shift+C", "How far from the guide autopicks may lie"),
        add("Remove guide", edit.remove_guide, "Ctrl+Shift+G", "Forget the guide"),
    ]
    space.fold_into_submenu("Guide", guide)
    space.add_separator()
    space.toolbar.addSeparator()


def _add_preparation(space: "VelocityWorkspace") -> None:
    add = space.add_action

    def set_tool(tool: Any) -> None:
        space.trace_editor.set_tool(tool)
        tips = {name: f"{tip}. Esc ends this." for name, _, _, tip in _TOOLS}
        space.say(tips.get(tool, ""))

    for action in _add_choice(space, _TOOLS, set_tool, "own"):
        action.setData("tool")
        space.toolbar.addAction(action)
    add(
        "Clear the mutes here",
        space.trace_editor.clear_mutes,
        "Shift+T",
        "Remove the mutes picked at this location",
    )
    add(
        "Remove delivered moveout…",
        space.functions.toggle_applied_moveout,
        "Ctrl+U",
        "Undo a correction that the gathers came with, given its table",
    )
    space.add_separator()
    add(
        "Compare engines…",
        space.compare_engines,
        "Ctrl+Shift+R",
        "The direct and the log-polar spectra side by side, with their times",
    )
    add(
        "Recompute", space.analyses.recompute, "F5", "Read the gather and compute its spectra again"
    )
    space.toolbar.addSeparator()


def _add_views(space: "VelocityWorkspace") -> None:
    panels = space.panels
    named = [
        ("Gather", panels.gather),
        *((f"{KINDS[kind][0]} spectrum", panel) for kind, panel in panels.spectra.items()),
        ("Corrected gather", panels.corrected),
    ]
    toggles = [
        _add_toggle(space, name, panel.setVisible, f"Alt+{key}", "Show this panel", "view", True)
        for key, (name, panel) in enumerate(named, 1)
    ]
    space.fold_into_submenu("Panels", toggles, "view")
    for name, text, key, tip in _LAYERS:
        slot, shown = partial(_set_layer, space, name), getattr(space.overlays.layers, name)
        _add_toggle(space, text, slot, key, tip, "view", shown)
    _add_toggle(
        space,
        "Bin gathers by offset",
        space.analyses.set_binned,
        "B",
        "Show a supergather with one trace an offset; display only",
        "view",
        False,
    )
    trials = _add_choice(space, _TRIAL_STACKS, space.trial_stacks.set_mode, "view")
    for action, text in zip(trials, ("Velocity stacks", "Function stacks"), strict=True):
        action.setIconText(text)
        space.toolbar.addAction(action)


def _set_layer(space: "VelocityWorkspace", name: str, shown: bool) -> None:
    space.overlays.set_layer(name, shown)
    space.table.show_uncertainties(space.overlays.layers.error_bars)


def _add_toggle(
    space: "VelocityWorkspace",
    text: str,
    slot: Callable[[bool], None],
    key: str,
    tip: str,
    menu: Menu,
    at_first: bool,
    button: str = "",
) -> QAction:
    """A switch that comes back as it was left."""
    stored = f"{space.title}/{text}"
    action = space.add_action(text, slot, key, tip, menu, at_first, button)
    action.setChecked(preferences().value(stored, at_first, bool))
    action.toggled.connect(lambda checked: preferences().setValue(stored, checked))
    return action


def _add_choice(
    space: "VelocityWorkspace",
    choices: tuple[tuple[str, str, str, str], ...],
    slot: Callable[[Any], None],
    menu: Menu,
) -> list[QAction]:
    """Switches of which at most one is on; ``slot`` gets its name, or ""."""
    group = QActionGroup(space)
    group.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
    names: dict[QAction, str] = {}

    def toggled(action: QAction, checked: bool) -> None:
        if checked or not any(other.isChecked() for other in names):
            slot(names[action] if checked else "")

    for name, text, key, tip in choices:
        action = space.add_action(text, lambda checked: None, key, tip, menu, checked=False)
        action.toggled.connect(partial(toggled, action))
        group.addAction(action)
        names[action] = name
    return list(names)

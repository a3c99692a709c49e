"""A match and its mis-tie in words and figures, the same in the window and on a terminal."""

from collections.abc import Mapping

from velpick.core.matching.design import MatchDesign, Stage
from velpick.core.matching.mistie import Mistie

COLUMNS = ("Correlation", "Shift (ms)", "Rotation (°)", "NRMS (%)")
STAGE_NAMES: dict[Stage, str] = {
    "before": "Before", "shaped": "Shaped", "after": "Tied", "in_band": "In band",
}  # fmt: skip


def cells(mistie: Mistie) -> tuple[str, ...]:
    """The figures under ``COLUMNS``."""
    return (
        f"{mistie.correlation:z.3f}",
        f"{1e3 * mistie.shift_s:z.2f}",
        f"{mistie.rotation_deg:z.0f}",
        f"{mistie.nrms:.1f}",
    )


def as_json(mistie: Mistie) -> dict[str, float]:
    names = ("correlation", "shift_s", "rotation_deg", "nrms", "attainable")
    return {name: getattr(mistie, name) for name in names}


def table(figures: Mapping[str, Mistie]) -> list[str]:
    """Lines of aligned text: a heading, and one for each named mis-tie."""
    width = max(map(len, figures))
    heading = tuple(column.replace("°", "deg") for column in COLUMNS)
    rows = [("", heading), *((name, cells(mistie)) for name, mistie in figures.items())]
    return [f"{name:<{width}}" + "".join(f"{cell:>16}" for cell in row) for name, row in rows]


def describe(design: MatchDesign) -> list[str]:
    """A few short lines that say what is done, for a text header or a terminal."""
    flow, sides, tie = design.flow, design.records.sides, design.tie
    shaping, recording = flow.settings.shaping, flow.settings.recording
    lines = ["Source matching"]
    for side, chain in zip(sides, design.chains, strict=True):
        lines.append(f"{side.name}: {', '.join(chain.steps) or 'unchanged'}")
    if flow.sweep:
        lines.append(f"Sweep: {flow.sweep.name}")
    if design.is_shaped:
        cuts = zip(("low", "high"), (recording.low_cut, recording.high_cut), strict=True)
        corners = ", ".join(f"{end} cut {corner:g} Hz" for end, corner in cuts if corner)
        lines.append(f"Recording filter: {recording.pulse_test or corners or 'none'}")
        if shaping.signature:
            lines.append(f"Signature: {shaping.signature}")
        else:
            lines.append(
                f"Spiking: {shaping.operator_length:g} s; prewhitening and sweep level "
                f"{shaping.prewhitening:g}"
            )
        kind = "exact" if shaping.band_design == "exact" else f"Yule-Walker order {shaping.order}"
        lines.append(
            "Band-pass: {:g}-{:g} Hz, {:g} and {:g} dB/octave, ".format(
                *shaping.band, *shaping.slopes
            )
            + kind
        )
    if tie:
        if tie.correction:
            lines.append(f"Correction: {tie.correction}")
        lines.append(tie.basis)
    return lines

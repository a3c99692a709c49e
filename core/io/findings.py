"""What was odd about a survey, or had to be assumed."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """One sentence for the user.

    Attributes:
        serious: results may be wrong unless the user looks; otherwise it is only a remark.
        option: the ``ReadOptions`` field that settles the matter, if one does.
    """

    text: str
    serious: bool = False
    option: str = ""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"

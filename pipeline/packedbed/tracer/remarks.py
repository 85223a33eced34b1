"""What the user is told beside the numbers."""

from dataclasses import dataclass, field


@dataclass
class Remarks:
    """Notes say what was assumed or done. Warnings say why the result may be wrong."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def include(self, other: "Remarks", about: str) -> None:
        """Take over the remarks on a second curve, saying which one they concern."""
        self.notes += [f"{about}: {note}" for note in other.notes]
        self.warnings += [f"{about}: {warning}" for warning in other.warnings]


def counted(number: int, noun: str) -> str:
    """A number with its noun.

    >>> counted(1, "spike"), counted(2, "spike")
    ('1 spike', '2 spikes')
    """
    return f"{number} {noun}{'' if number == 1 else 's'}"

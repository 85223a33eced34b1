"""The errors and the warning that users see."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches


class PackedbedError(ValueError):
    """Bad data or a failed check. The command prints the message and exits with status 1."""


class UsageError(PackedbedError):
    """An argument that cannot be right, whatever the data. The command exits with status 2."""


class PackedbedWarning(UserWarning):
    """A result was produced, but needs care."""


@dataclass(frozen=True)
class Fault:
    """One thing wrong at one place in a table."""

    cause: str
    report: str = ""
    table: str = ""
    row: str = ""
    column: str = ""
    file: str = ""

    def __str__(self) -> str:
        parts = {"report": self.report, "table": self.table, "row": self.row, "column": self.column}
        place = ", ".join(f"{name} {value}" for name, value in parts.items() if value)
        if self.file:
            place = f"{place} ({self.file})" if place else self.file
        return f"{place}: {self.cause}" if place else self.cause


class FaultsError(PackedbedError):
    """Every fault found, so that all can be mended in one go."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__(faults)
        self.faults = list(dict.fromkeys(faults))

    def __str__(self) -> str:
        heading = f"{len(self.faults)} fault{'' if len(self.faults) == 1 else 's'}:"
        return "\n".join([heading, *(f"  {fault}" for fault in self.faults)])


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known names, or all of them if none is near.

    >>> suggestion("pecelt", ["peclet", "cells"])
    'Did you mean peclet?'
    """
    by_lowercase = {candidate.lower(): candidate for candidate in known}
    near = get_close_matches(name.lower(), by_lowercase, n=3)
    if near:
        return f"Did you mean {' or '.join(by_lowercase[match] for match in near)}?"
    return f"Choose from: {', '.join(by_lowercase.values())}."


def unknown_name(kind: str, name: str, known: Iterable[str]) -> UsageError:
    """The error for a table, model, column or other name that does not exist."""
    return UsageError(f"unknown {kind} {name!r}. {suggestion(name, known)}")

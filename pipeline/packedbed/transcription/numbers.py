"""Decimal commas and thousands separators in a transcription's numbers."""

import re

from packedbed.tabular.reading.spelling import AMBIGUOUS_NUMBER

_DECIMAL_COMMA = re.compile(r"[(<+−-]*\d*,\d+(?:[eE][-+]?\d+)?\)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:[.,'’\s]\d{3})+(?:[.,]\d+)?")


def with_decimal_point(text: str) -> str:
    """A number from a file saved with decimal commas, as the report prints it.

    >>> with_decimal_point("(0,017)"), with_decimal_point("rings, 1 in.")
    ('(0.017)', 'rings, 1 in.')
    """
    return text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text


def is_ambiguous(text: str) -> bool:
    """Whether a number is either a little over one or over a thousand, as 1,234 is."""
    return re.fullmatch(AMBIGUOUS_NUMBER, text) is not None


def marks_advice(text: str) -> str | None:
    """What to do about a number whose marks do not fit its file."""
    if _GROUPED.fullmatch(text):
        return "write it without a thousands separator, and with the file's own decimal mark"
    if _DECIMAL_COMMA.fullmatch(text):
        return "use a decimal point, as the rest of the file does, or settle it in repairs.csv"
    return None

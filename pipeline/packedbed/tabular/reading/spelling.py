"""How numbers, times, gaps and comments are written in a cell.

The patterns suit both Python's `re` and Arrow's RE2.
"""

import re

from packedbed.tabular.numbers import EXPONENT

UNIT_SUFFIX = r"[A-Za-zµμ°%][^\s,;]{0,9}"
HALF_OF_DAY = r"[AaPp](?:\. ?)?[Mm]\.?"
CLOCK = (
    r"(?:(?P<days>\d+) days?,? )?(?P<first>\d{1,4}):(?P<second>[0-5]?\d)(?::(?P<third>[0-5]?\d))?"
    rf"(?P<fraction>[.,]\d+|:\d{{3}})?\s?(?P<half>{HALF_OF_DAY})?"
    r"\s?(?:Z|UTC|[A-Z]{2,3}T)?(?P<zone>[+-]\d\d:?\d\d)?"
)
DATE = (
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}"
    r"|\d{1,2}[-. ]+[A-Za-z]{3,9}[-., ]+\d{2,4}"
    r"|[A-Za-z]{3,9}\.? \d{1,2},? \d{4}"
)
DATE_TIME = rf"(?P<date>{DATE})(?:(?:T|_|,?\s+){CLOCK})?"

_LIMIT = rf"=? ?-?[.,]?\d[\d.,]*{EXPONENT}(?: ?{UNIT_SUFFIX})?"
BELOW_LIMIT = rf"[<≤]{_LIMIT}|(?i:< ?(?:LO[DQ]|M?DL)|BDL)"
ABOVE_LIMIT = rf"[>≥]{_LIMIT}"
# Looser than what can be converted, so that "1.2.3" is a faulty number and not a word.
NUMBER_LIKE = (
    rf"\(?[-+]?[.,]?\d[\d.,'’ ]*{EXPONENT}[-)]?(?: ?{UNIT_SUFFIX})?|{BELOW_LIMIT}|{ABOVE_LIMIT}"
)

_NO_NUMBER = ("nan", "-nan", "na", "n/a", "n.a.", "#n/a", "nd", "n.d.", "null", "none")
MISSING = frozenset(("", "-", "--", "---", "—", "?", *_NO_NUMBER))

_VALUE = re.compile(f"{NUMBER_LIKE}|{DATE_TIME}|{re.sub('[?]P<[a-z]+>', '?:', CLOCK)}")
_FAILED_VALUE = re.compile(r"[+-]?(inf(inity)?|∞)|(?-i:#(N/A|NV|[A-Z/0]+[!?]))", re.IGNORECASE)
_COMMENT = re.compile(r"#|//|```|%+\s*\w")


def is_value(cell: str) -> bool:
    """Whether a cell is meant as a number, a time or a date.

    >>> [is_value(cell) for cell in ("1,5", "10:03:00", "2 mL", "dye added", "")]
    [True, True, True, False, False]
    """
    return _VALUE.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    """Whether a cell says that there is no value."""
    return cell.lower() in MISSING


def is_failed_value(cell: str) -> bool:
    """Whether a cell is what a failed calculation leaves, such as inf or #DIV/0!."""
    return _FAILED_VALUE.fullmatch(cell) is not None


def is_word(cell: str) -> bool:
    """Whether a cell holds something other than a value or a gap."""
    return not (is_missing(cell) or is_value(cell))


def is_comment(cells: list[str]) -> bool:
    """Whether a row begins with a comment sign."""
    return bool(_COMMENT.match(cells[0])) and not is_failed_value(cells[0])

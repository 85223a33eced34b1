"""Decimal commas and thousands separators, in a flag, a cell or a transcription.

The patterns suit both Python's `re` and Arrow's RE2.
"""

import re

EXPONENT = r"(?:[eEdD][+-]?\d+)?"
# Either a little over one, or over a thousand.
AMBIGUOUS_NUMBER = r"[+-]?[1-9]\d{0,2}[.,]\d{3}"
OTHER_MARK = {".": ",", ",": "."}
SPACING = "[ '’]"

# No-break spaces and full-width digits, for `str.translate`.
PLAIN_WIDTHS = dict.fromkeys((0x202F, 0x2009, 0xA0), " ") | {
    ord(plain) + 0xFEE0: plain for plain in "0123456789+-.:"
}
_LOOK_ALIKES = {"−": "-", "–": "-"} | {chr(code): plain for code, plain in PLAIN_WIDTHS.items()}
_DECIMAL_COMMA = re.compile(r"[(<+−-]*\d*,\d+(?:[eE][-+]?\d+)?\)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:[.,'’\s]\d{3})+(?:[.,]\d+)?")


def number_pattern(mark: str) -> str:
    """A number with this decimal mark, and the other mark or a space between any thousands."""
    grouped = rf"[1-9]\d{{0,2}}(?:(?:[{OTHER_MARK[mark]}]\d{{3}})+|(?:{SPACING}\d{{3}})+)"
    return rf"[+-]?(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+){EXPONENT}"


def to_float(text: str) -> float | None:
    """A number with either decimal mark, or None. A lone mark is taken as the decimal one.

    >>> [to_float(text) for text in ("0,7", "1,500.5", "1.500,5", "1.500", "1,5,0")]
    [0.7, 1500.5, 1500.5, 1.5, None]
    """
    for mark in ",." if text.count(",") == 1 else ".,":
        if re.fullmatch(number_pattern(mark), text):
            digits = re.sub(f"[{OTHER_MARK[mark]}]|{SPACING}", "", text)
            return float(digits.replace(mark, ".").lower().replace("d", "e"))
    return None


def is_ambiguous(text: str) -> bool:
    """Whether a number is either a little over one or over a thousand, as 1,234 is."""
    return re.fullmatch(AMBIGUOUS_NUMBER, text) is not None


def both_readings(text: str) -> str:
    """What an ambiguous number may mean, for a message."""
    return f"may mean {text.replace(',', '.')} or {re.sub('[.,]', '', text)}"


def in_plain_characters(text: str) -> str:
    """Text with ASCII in place of typographic minus signs and spaces, and of full-width digits.

    >>> in_plain_characters("−１.５e−3")
    '-1.5e-3'
    """
    if not text.isascii():
        for fancy, plain in _LOOK_ALIKES.items():
            text = text.replace(fancy, plain)
    return text


def with_decimal_point(text: str) -> str:
    """A number from a file saved with decimal commas, as the report prints it.

    >>> with_decimal_point("(0,017)"), with_decimal_point("rings, 1 in.")
    ('(0.017)', 'rings, 1 in.')
    """
    return text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text


def row_labels(texts: list[str]) -> list[str]:
    """Labels without the decimals that a program adds when it takes them all for numbers.

    >>> row_labels(["1.0", "2,0"]), row_labels(["1.0", "1.1"])
    (['1', '2'], ['1.0', '1.1'])
    """
    whole = [re.fullmatch(r"(\d+)[.,]0+", text) for text in texts]
    return [match[1] for match in whole if match] if all(whole) else texts


def marks_advice(text: str) -> str | None:
    """What to do about a number whose marks do not fit its file."""
    if _GROUPED.fullmatch(text):
        return "write it without a thousands separator, and with the file's own decimal mark"
    if _DECIMAL_COMMA.fullmatch(text):
        return "use a decimal point, as the rest of the file does, or settle it in repairs.csv"
    return None

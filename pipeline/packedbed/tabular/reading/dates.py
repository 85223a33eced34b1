"""Calendar dates, as loggers and spreadsheets write them."""

import re
from datetime import date

from packedbed.tabular.reading.spelling import CLOCK

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# With the German, French, Spanish, Italian, Portuguese and Dutch abbreviations.
_ANY_MONTH = (
    rf"(?:{'|'.join(_MONTHS)}|mär|mrz|mai|okt|dez|fév|avr|jui|aoû|déc|ene|abr|ago|dic"
    r"|gen|mag|giu|lug|set|ott|fev|out|mrt|mei)"
    r"(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember|v|r|s|n|l)?\.?"
)
_DATE_LIKE = re.compile(
    rf"(?:\d{{1,4}}[-./ ]+{_ANY_MONTH}(?:[-./, ]+\d{{2,4}})?"
    rf"|{_ANY_MONTH}[-./ ]+\d{{1,4}}(?:[-./, ]+\d{{2,4}})?"
    r"|\d{3,4}([-/.])(?:0?[1-9]|1[0-2])\1[0-3]?\d"
    r"|[0-3]?\d([-/.])[0-3]?\d\2(?:\d\d|\d{4})"
    r"|(?:\d+年)?\d+月(?:\d+日)?)"
    rf"(?:[T ]{CLOCK})?"
    r"|\d+:\d\d(?::\d\d(?: ?[AP]M)?| ?[AP]M)",
    re.IGNORECASE,
)


def looks_like_date(text: str) -> bool:
    """Whether text is what a spreadsheet makes of a run number such as 2-2, 702-2 or 3a.

    >>> [looks_like_date(text) for text in ("2-Feb", "0702-02-01", "702-2", "3a")]
    [True, True, False, False]
    """
    return _DATE_LIKE.fullmatch(text.strip()) is not None


def day_number(text: str, order: str) -> int | None:
    """A date as a count of days, or None if it is no date in this order.

    The order matters only where the date itself leaves it open, as 01/02/2026 does.
    """
    first, second, third = re.findall(r"\d+|[a-z]+", text.lower())
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, third
    elif first.isalpha() or (order == "month-first" and second.isdigit() and "." not in text):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    try:
        month_number = int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1
        return date(int(year) + (2000 if len(year) == 2 else 0), month_number, int(day)).toordinal()
    except ValueError:
        return None

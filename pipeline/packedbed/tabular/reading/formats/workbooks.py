"""The sheets of workbooks as text. A workbook is recognised by its content, not by its name."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial

from packedbed.errors import PackedbedError, UsageError, suggestion
from packedbed.tabular.numbers import AMBIGUOUS_NUMBER, in_plain_characters
from packedbed.tabular.reading import limits
from packedbed.tabular.reading.formats.excel import xls_grids, xlsx_grids
from packedbed.tabular.reading.formats.ods import ods_grids
from packedbed.tabular.reading.limits import check_limit
from packedbed.tabular.reading.sheet import Grid, Row, Sheet, cell_at, without_padding

_DAY_ZERO = datetime(1899, 12, 31)
# Colours, padding and literal text, which say nothing about digits.
_DECORATION = re.compile(r'\[[^]]*\]|"[^"]*"|[_*\\].')
_FIXED_FORMAT = re.compile(r"[#,]*0*(?:\.(?P<decimals>0+))?(?<=0)(?P<style>E[+-]0+|%)?", re.I)


def stored_text(value: object, number_format: str) -> str:
    """Every stored digit, whatever the format shows.

    >>> stored_text(1.234, "0.0"), stored_text(timedelta(hours=25, seconds=1.5), "[h]:mm:ss")
    ('1.2340', '25:00:01.500000')
    """
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # The extra zero shows that the point is not a thousands separator.
        return f"{text}0" if re.fullmatch(AMBIGUOUS_NUMBER, text) else text
    # A clock time that a formula has carried past midnight falls on the calendar's first days.
    if isinstance(value, datetime) and _DAY_ZERO < value < _DAY_ZERO + timedelta(days=31):
        value -= _DAY_ZERO
    if isinstance(value, timedelta):
        hours, rest = divmod(abs(value), timedelta(hours=1))
        text = f"{'-' if value < timedelta() else ''}{hours}{str(rest)[1:]}"
        return _with_sure_seconds(text, number_format)
    if isinstance(value, date | time):
        return _with_sure_seconds(value.isoformat(), number_format)
    return in_plain_characters(str(value)).strip()


def _with_sure_seconds(text: str, number_format: str) -> str:
    """Shown as mm:ss, 00:05:00 is five minutes. A decimal tells it from 0:05 typed as m:ss."""
    in_minutes = re.match(r"\[?mm?\]?:s", number_format, re.IGNORECASE)
    return f"{text}.0" if in_minutes and text.endswith(":00") and text.strip("0:") else text


def displayed_text(value: object, number_format: str) -> str:
    """A number with the zeros that its format adds, but never rounded; a date in ISO form.

    >>> displayed_text(0.04, "0.000"), displayed_text(0.000197, "0.00E+00")
    ('0.040', '1.97e-4')
    """
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return stored_text(value, number_format)
    # Spreadsheets show 15 digits at most, which hides the noise of binary fractions.
    general = f"{value:.15g}"
    fixed = _FIXED_FORMAT.fullmatch(_DECORATION.sub("", number_format).split(";")[0].strip())
    if not fixed:
        return general
    style = {"": "f", "E": "e", "%": "%"}[(fixed["style"] or "")[:1].upper()]
    stored = Decimal(general).normalize()
    shown = format(stored, f".{len(fixed['decimals'] or '')}{style}")
    return max(shown, format(stored, style), key=_decimals)


def _decimals(number: str) -> int:
    return sum(map(str.isdigit, number.partition("e")[0].partition(".")[2]))


_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"

# Turns a cell's value and number format into text.
Speller = Callable[[object, str], str]


def is_workbook(content: bytes) -> bool:
    """Whether the bytes begin as a workbook does."""
    return content.startswith((_ZIP_SIGNATURE, _XLS_SIGNATURE))


def workbook_sheets(content: bytes, source: str, spell: Speller) -> dict[str, Sheet]:
    """The worksheets by name, in their order."""
    sheets = {}
    with _library_faults(source):
        for grid in _grids(content, source):
            place = f"{source}, sheet {grid.name!r}"
            rows, merged = partial(_rows, grid, place, spell), [at[1:] for _, at in grid.merged]
            sheets[grid.name] = Sheet(place, rows, None, "", grid.name, grid.hidden, merged)
    return sheets


def _grids(content: bytes, source: str) -> Iterator[Grid]:
    if content.startswith(_XLS_SIGNATURE):
        yield from xls_grids(content)
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_unpacked_size(archive, len(content), source)
        if "content.xml" in archive.namelist():
            yield from ods_grids(archive.open("content.xml"), source)
        else:
            yield from xlsx_grids(content, source)


def named_sheet(sheets: dict[str, Sheet], wanted: str | int, source: str) -> Sheet:
    """The sheet with this name, in any case, or at this position counted from 1."""
    key = str(wanted).strip().casefold()
    by_position = {str(number): sheet for number, sheet in enumerate(sheets.values(), 1)}
    by_name = {name.strip().casefold(): sheet for name, sheet in sheets.items()}
    sheet = (by_position if isinstance(wanted, int) else by_position | by_name).get(key)
    if sheet is None:
        raise UsageError(f"{source}: no sheet {wanted!r}. {suggestion(key, sheets)}")
    return sheet


@contextmanager
def _library_faults(source: str) -> Iterator[None]:
    """The libraries meet a damaged file with errors of a dozen kinds."""
    try:
        yield
    except (PackedbedError, MemoryError):
        raise
    except Exception as error:
        raise PackedbedError(
            f"{source}: cannot be read as an .xlsx, .xls or .ods workbook. It is damaged, "
            "cut short, protected by a password or of another kind: save it again as .xlsx or CSV."
        ) from error


def _rows(grid: Grid, source: str, spell: Speller) -> Iterator[Row]:
    """The rows that are not empty. A merged cell's value stands in each row that it spans."""
    spans: dict[int, list[tuple[int, int]]] = {}
    for place, lines in grid.merged:
        spans.setdefault(lines.start, []).append((place, lines.stop))
    carried: dict[int, tuple[str, int]] = {}
    with _library_faults(source):
        for line, values in grid.rows():
            texts = ["" if value is None else spell(value, style) for value, style in values]
            if not any(texts):
                continue
            for place, (text, stop) in carried.items():
                if line < stop:
                    texts += [""] * (place + 1 - len(texts))
                    texts[place] = text
            carried |= {place: (cell_at(texts, place), stop) for place, stop in spans.get(line, ())}
            yield line, without_padding(texts)


def _check_unpacked_size(archive: zipfile.ZipFile, packed: int, source: str) -> None:
    # zipfile never unpacks more than a member declares, so the declared sizes can be trusted.
    unpacked = sum(member.file_size for member in archive.infolist())
    check_limit(source, unpacked / limits.MEGABYTE, limits.MAX_UNPACKED_MB, "MB when unpacked")
    ratio = unpacked / max(packed, limits.MEGABYTE // 10)
    check_limit(source, ratio, limits.MAX_UNPACKING_RATIO, "times the file's size when unpacked")

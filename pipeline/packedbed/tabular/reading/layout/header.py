"""Find a table's header, and the name and the unit in each heading."""

import re
import unicodedata
from functools import lru_cache
from itertools import accumulate

from packedbed.tabular.reading.sheet import Row, Sheet, cell_at
from packedbed.tabular.reading.spelling import is_comment, is_missing, is_value, is_word
from packedbed.tabular.units import is_everyday_unit, kind_of, same_unit

_BRACKETED = re.compile(r"(.*?)\s*(?:\(((?:[^()]|\([^()]*\))*)\)|\[(.*)\])", re.DOTALL)
_SEPARATOR = re.compile(r" ?/ ?|[,:] ?| in | - |[ _]")
_LONGEST_HEADING = 200
# A lone short symbol may be a subscript or a label, as in C_in, Re_L and "probe C".
_SHORT_SYMBOL = re.compile(r"[^\W\d]\d?|in|min", re.IGNORECASE)
_NAMES_OF_KINDS = {
    "time": r"^t$|^tau$|time|zeit|temps|elapsed|duration|start|end",
    "length": r"^(z|h|d|l|d_?p)$|size|length|height|diam|depth|distance|htu|hetp",
    "area": "area",
    "volume": r"^v$|vol",
    "mass": "mass|weight",
    "temperature": r"^t$|temp",
    "voltage": "volt|signal",
}
# The phase in u_L_m_s and k_g_m_s is neither litres nor grams.
_SUBSCRIPT = re.compile(r"[lg][_ ](?:[cm]?m|m2)[_/]s|l[_ ]cm2[_/]s", re.IGNORECASE)


@lru_cache(maxsize=4096)
def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit, which is empty where there is none.

    >>> [split_heading(heading) for heading in ("time (s)", "t [min]", "t/s", "C/C0", "E(t)")]
    [('time', 's'), ('t', 'min'), ('t', 's'), ('C/C0', ''), ('E', 't')]
    >>> [split_heading(heading) for heading in ("L kg/m2s", "mass_flux_kg_m2_s", "C_in")]
    [('L', 'kg/m2s'), ('mass_flux', 'kg/m^2/s'), ('C_in', '')]
    """
    heading = " ".join(heading.replace("（", "(").replace("）", ")").split())
    if len(heading) > _LONGEST_HEADING:
        return heading, ""
    # The brackets of "L kg/(m2 s)" are a part of its unit.
    bracketed = _BRACKETED.fullmatch(heading)
    if not bracketed or bracketed[1].endswith("/"):
        for separator in _SEPARATOR.finditer(heading, 1):
            name = heading[: separator.start()]
            if unit := _trailing_unit(name, separator[0], heading[separator.end() :]):
                return name, unit
    if bracketed and bracketed[1]:
        last = (bracketed[2] or bracketed[3] or "").strip()
        name, unit = split_heading(bracketed[1]) if is_remark(last) else ("", "")
        return (f"{name} ({last})", unit) if unit else (bracketed[1].rstrip(" /,"), last)
    if (inner := _BRACKETED.match(heading)) and is_everyday_unit(inner[2] or inner[3] or ""):
        return f"{inner[1]}{heading[inner.end() :]}".strip(), inner[2] or inner[3]
    return heading, ""


def _trailing_unit(name: str, separator: str, text: str) -> str:
    """The unit that stands after a name without brackets, or "" if the text is more of the name."""
    unit = _from_snake_case(text) if separator == "_" and "/" not in text else text
    if text == "-" and "/" in separator:
        return text
    if not re.match(r"[^\W\d]|[°º%]|1/", unit) or _SUBSCRIPT.fullmatch(text):
        return ""
    if not is_everyday_unit(unit):
        return ""
    kind = kind_of(unit)
    if _SHORT_SYMBOL.fullmatch(text):
        is_plain = separator not in " _" and text in ("s", "min", "h", "m", "g", "l", "L", "K")
        fits = kind in _NAMES_OF_KINDS and re.search(_NAMES_OF_KINDS[kind], name, re.IGNORECASE)
        is_label = text.isupper() and kind in ("time", "length", "mass")
        return unit if is_plain or (fits and not is_label) else ""
    return unit if kind or not re.match(r"[^\W\d][ _]", text) else ""


def _from_snake_case(text: str) -> str:
    """kg_m2_s as kg/m^2/s. All after the first name is below the line, except in Pa s."""
    names = re.sub(r"(?<=[a-z])(-?\d)", r"^\1", text.replace("per_", "1_", text.startswith("per_")))
    is_product = "^-" in names or re.fullmatch(r"m?pa_s", names, re.IGNORECASE)
    return names.replace("_per_", "_").replace("_", " " if is_product else "/")


def is_remark(bracketed: str) -> bool:
    """Whether what stands in a heading's brackets is a word, such as "water", and no unit."""
    return bool(re.fullmatch(r"[^\W\d_]{3}[^\d/]*", bracketed)) and not is_everyday_unit(bracketed)


def without_remark(name: str, unit: str) -> str:
    """The name in a heading such as "L (water) [kg/m2s]", which has a remark beside its unit."""
    bare, remark = split_heading(name)
    return bare if unit and is_remark(remark) else name


def contradicts(one: str, other: str) -> bool:
    """Whether two statements of a column's unit are different units of one kind."""
    if not (is_everyday_unit(one) and is_everyday_unit(other)):
        return False
    return kind_of(one) == kind_of(other) is not None and not same_unit(one, other)


def bare_unit(cell: str) -> str:
    """A unit from a row of units, without its brackets."""
    match = _BRACKETED.fullmatch(cell)
    return (match[2] or match[3] or "") if match and not match[1] else cell


def looks_like_unit(cell: str) -> bool:
    """Whether a cell is bracketed, a dash, or begins with a common unit."""
    if re.fullmatch(r"V|K|[smhgL-]|TS|RN|m?AU|a\.u\.|hh?:mm.*|mm?:ss", cell):
        return True
    # A letter is a name as often as not: t, C, L/G, t/s, L (kg/m2s).
    is_name = re.match(r"[^\W\d]\d?$|in$|[^\W\d] |[A-Z]/[A-Z]$|[^\W\dmgLl]/|[^\W\d][(\[]", cell)
    is_unit = not is_name and bool(re.search(r"[^\W\d]|%", cell)) and is_everyday_unit(cell)
    return is_unit or bool(re.fullmatch(r"m[23]?([/ ]s(-1)?)?", cell)) or bare_unit(cell) != cell


def folded(name: str) -> str:
    """A name in the form in which it is compared: without case, accents, spaces and underscores.

    >>> folded("Péclet  Number") == folded("peclet_number")
    True
    """
    return re.sub(r"[\s_]+", "", unaccented(name).casefold())


def unaccented(name: str) -> str:
    """A name in plain letters."""
    return "".join(x for x in unicodedata.normalize("NFKD", name) if not unicodedata.combining(x))


_ROWS_SEARCHED = 6


def find_header(
    sheet: Sheet, above: list[Row], places: tuple[int, ...], data: list[str]
) -> tuple[Row | None, Row | None]:
    """The header and the row of units, for rows like `data` with values at `places`."""
    length = len(data)
    unruled = [row for row in above if re.match(r"(?!```)[-=_*+|: ]*+.", "".join(row[1]))]
    near = [
        (line, _headings(line, cells, sheet, data)) for line, cells in unruled[-_ROWS_SEARCHED:]
    ]
    candidates = [row for row in near if _could_be_header(row[1], places, sheet, length)]
    if not candidates:
        return None, None
    comments = {line for line, cells in above if is_comment(cells)}
    header = max(
        [row for row in candidates if row[0] not in comments] or candidates,
        key=lambda row: _rank(row, places),
    )
    at = near.index(header)
    # Where the next row names a column that this one leaves blank, this one names groups.
    for line, cells in near[at + 1 : at + 2]:
        fills = any(cell_at(cells, place) and not cell_at(header[1], place) for place in places)
        if fills and (line, cells) in candidates and not _is_units_row(cells):
            at, header = at + 1, (line, cells)
    units = next((row for row in near[at + 1 :] if _is_units_row(row[1])), None)
    upper = near[at - 1][1] if at and near[at - 1][0] == header[0] - 1 else []
    return (header[0], _completed(header[1], upper, units[1] if units else [], places)), units


def _completed(
    names: list[str], upper: list[str], units: list[str], places: tuple[int, ...]
) -> list[str]:
    """Names that are repeated or lacking, with what the rows above and below say of them."""
    filled = list(filter(None, names))
    width = max(len(names), len(units), places[-1] + 1)
    names, upper, units = (
        [cell_at(row, at) for at in range(width)] for row in (names, upper, units)
    )
    if sum(map(bool, upper)) > 1 and len(set(filled)) < len(filled):
        return [
            f"{group} {name}".strip() if name not in ("", own) else own
            for group, name, own in zip(_spread(upper), names, upper, strict=True)
        ]
    if any(unit and not name for name, unit in zip(names, units, strict=True)):
        spread = _spread(names)
        return [
            f"{name} ({bare_unit(unit)})" if name and unit and spread.count(name) > 1 else own
            for name, unit, own in zip(spread, units, names, strict=True)
        ]
    if sum(map(is_word, upper)) > 1 and not any(map(is_value, upper)):
        return [name or above for name, above in zip(names, upper, strict=True)]
    return names


def _spread(cells: list[str]) -> list[str]:
    """A heading over several columns stands in the first of them."""
    return list(accumulate(cells, lambda left, cell: cell or left, initial=""))[1:]


def _rank(row: Row, places: tuple[int, ...]) -> tuple[bool, int, int]:
    """Names before units, then the row that has words for most columns, then the nearest."""
    line, cells = row
    words = sum(is_word(cell_at(cells, place)) for place in places)
    return (False, 0, -line) if _is_units_row(cells) else (True, words, line)


def _headings(line: int, cells: list[str], sheet: Sheet, data: list[str]) -> list[str]:
    """A row's cells above their columns, without a label as in `# t c` or `Data: y x`."""
    length = len(data)
    # Fluent brackets its row of quoted names.
    if listed := re.fullmatch(r'\(((?:"[^"]*" ?)+)\)', sheet.line(line).strip()):
        return re.findall(r'"([^"]*)"', listed[1])
    # R quotes its row names and gives them no heading.
    if len(cells) == length - 1 and re.match(r'"1"\s[^"]', sheet.line(line + 1)):
        return ["", *cells]
    if sheet.delimiter == " " and len(cells) != length:
        if len(cells) == length + 1 and " " in data[0] and not is_comment(cells):
            return [" ".join(cells[:2]), *cells[2:]]
        # Names of several words are set apart by wider gaps.
        for choice in (cells, re.split(r"\s{2,}|\t", sheet.line(line).strip(" \t#%"))):
            if len(choice) == length + 1 and re.search(r"[#%/:]$", choice[0]):
                return choice[1:]
            if len(choice) == length:
                return choice
    if is_comment(cells) and cells[0] != "#":
        return [re.sub(r"^(#+|//|%+)\s*", "", cells[0]), *cells[1:]]
    return cells


def _could_be_header(cells: list[str], places: tuple[int, ...], sheet: Sheet, length: int) -> bool:
    if sheet.delimiter and len(cells) <= places[-1]:
        return False
    if sheet.delimiter == " " and (len(cells) != length or is_comment(cells)):
        return False
    above_values = [cell_at(cells, place) for place in places]
    # Columns may be named by numbers, such as wavelengths, but not the first.
    named = sum(map(bool, above_values)) >= min(2, len(places))
    return named and any(map(is_word, above_values)) and not is_value(above_values[0])


def _is_units_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = sum(map(looks_like_unit, filled))
    return units >= len(filled) / 2 and not all(map(is_missing, filled))

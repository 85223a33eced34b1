"""The name and the unit in a column's heading."""

import re
import unicodedata

_BRACKETED = re.compile(r"(.*?)\s*(?:\((.*)\)|\[(.*)\])", re.DOTALL)
# After a slash, a comma or "in", only a known unit counts: "C/C0" and "L/d" are names.
_UNIT = (
    r"(?:[mµμ]?s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|days?|[cmµμ]?m|ft|[mµμk]?g|mol|mmol"
    r"|m?[lL]|mV|mA|[mµμ]S|k?Pa|bar|ppm|ppb|%|°C)"
)
_SEPARATED = re.compile(rf"(.+?)(?: ?/ ?|, ?| in )({_UNIT}(?:[/ ^·-].*)?)")


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit, which is empty where there is none.

    >>> [split_heading(heading) for heading in ("time (s)", "t [min]", "t/s", "C/C0", "E(t)")]
    [('time', 's'), ('t', 'min'), ('t', 's'), ('C/C0', ''), ('E', 't')]
    """
    heading = " ".join(heading.replace("（", "(").replace("）", ")").split())
    if (match := _BRACKETED.fullmatch(heading)) and match[1]:
        return match[1].rstrip(" /,"), (match[2] or match[3] or "").strip()
    if match := _SEPARATED.fullmatch(heading):
        return match[1], match[2]
    return heading, ""


def bare_unit(cell: str) -> str:
    """A unit from a row of units, without its brackets."""
    match = _BRACKETED.fullmatch(cell)
    return (match[2] or match[3] or "") if match and not match[1] else cell


def looks_like_unit(cell: str) -> bool:
    """Whether a cell is bracketed, a dash, or begins with a common unit."""
    known = re.fullmatch(
        rf"(?:{_UNIT}|V|[Vv]olts?|TS|RN|AU|a\.u\.|K|-|hh?:mm.*|mm?:ss)(?:[/ ^·].*)?", cell
    )
    return bool(known) or bare_unit(cell) != cell


def folded(name: str) -> str:
    """A name in the form in which it is compared: case, spaces and underscores do not count.

    >>> folded("Gas  Flow") == folded("gas_flow")
    True
    """
    return re.sub(r"[\s_]+", "", unicodedata.normalize("NFKC", name).casefold())

"""What a user can say to settle an ambiguous file."""

from collections.abc import Sequence
from dataclasses import dataclass

from packedbed.errors import UsageError, unknown_name

DECIMAL_MARKS = {"point": ".", "comma": ","}
DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
DATE_ORDERS = ("day-first", "month-first")
CLOCKS = ("h:mm", "m:ss")


@dataclass(frozen=True)
class ReadOptions:
    """Each option is worked out from the file where it is None.

    >>> ReadOptions(decimal="comma", delimiter="semicolon") == ReadOptions(",", ";")
    True
    """

    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | int | Sequence[str | int] | None = None
    date_order: str | None = None
    clock: str | None = None

    def __post_init__(self) -> None:
        for option, characters in (("decimal", DECIMAL_MARKS), ("delimiter", DELIMITERS)):
            object.__setattr__(self, option, _character(option, getattr(self, option), characters))
        object.__setattr__(
            self, "sheet", self.sheets[0] if len(self.sheets) == 1 else self.sheets or None
        )
        if self.date_order not in (None, *DATE_ORDERS):
            raise unknown_name("date order", str(self.date_order), DATE_ORDERS)
        if self.clock not in (None, *CLOCKS):
            raise unknown_name("clock", str(self.clock), CLOCKS)
        if self.encoding is not None:
            _check_encoding(self.encoding)

    @property
    def sheets(self) -> tuple[str | int, ...]:
        """The names or positions that were given."""
        if isinstance(self.sheet, list | tuple):
            return tuple(self.sheet)
        return () if self.sheet is None else (self.sheet,)  # type: ignore[return-value]


def _character(option: str, given: str | None, characters: dict[str, str]) -> str | None:
    if given is None or given in characters.values():
        return given
    name = "tab" if given == r"\t" else given.lower()
    if name not in characters:
        raise unknown_name(option, given, characters)
    return characters[name]


def _check_encoding(encoding: str) -> None:
    try:
        "0".encode(encoding)
    except (LookupError, ValueError):
        raise UsageError(
            f"unknown encoding {encoding!r}. Common ones are utf-8, utf-16, cp1252 and cp1251."
        ) from None


DETECT = ReadOptions()

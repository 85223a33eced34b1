"""Row filters such as `shape != sphere`. They are parsed, and never evaluated as code."""

import operator
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from packedbed.errors import UsageError, suggestion, unknown_name
from packedbed.regression.results import Row
from packedbed.regression.spec import Variable, magnitude

_MAX_CHARACTERS = 2000
_MOST_LISTED = 8
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_CONDITION = re.compile(
    r"(?P<column>\w+)(\s*(?P<sign>[=!<>]=|[=<>])|\s+(?P<word>(not )?in)\b)\s*(?P<values>[^=<>].*)"
)
# Separators count only outside quotes, that is, with whole quoted texts after them.
_UNQUOTED = r"""(?=(?:"[^"]*"|'[^']*'|[^"'])*$)"""
# A value typed in other units must still equal the same value in the table.
_DIGITS = 12
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class _Condition:
    column: str
    sign: str
    values: tuple[Any, ...]

    def keeps(self, row: Row) -> bool:
        # A user's own rows are not held to a column that only the released rows have.
        if self.column not in row:
            return True
        value = _comparable(row[self.column])
        if self.sign in _ORDERINGS:
            return value is not None and _ORDERINGS[self.sign](value, self.values[0])
        return (value in self.values) != (self.sign in ("!=", "not in"))


class Filter:
    """Conditions that a row must all meet, checked against the rows that they are meant for.

    >>> rows = [{"shape": "ring", "L": 0.0}, {"shape": "sphere", "L": 9.0}]
    >>> Filter(["shape != sphere and L < 5"], rows, []).apply(rows)
    [{'shape': 'ring', 'L': 0.0}]
    """

    def __init__(
        self, where: Iterable[str], rows: Sequence[Row], variables: Iterable[Variable]
    ) -> None:
        self._variables = {variable.name: variable for variable in variables}
        self._conditions = [
            _parse(text.strip(), rows, self._variables)
            for clause in where
            for text in _split(clause, " and ")
        ]

    def apply(self, rows: Iterable[Row]) -> list[Row]:
        return [row for row in rows if all(test.keeps(row) for test in self._conditions)]

    def describe(self, rows: Sequence[Row]) -> str:
        """What the rows hold in the filtered columns, to show why so few pass."""
        held = []
        for name in dict.fromkeys(test.column for test in self._conditions):
            values: list[Any] = [row[name] for row in rows if row.get(name) is not None]
            if any(isinstance(value, str | bool) for value in values):
                counts = Counter(values).most_common(_MOST_LISTED)
                held.append(f"{name} " + ", ".join(f"{value} ({n})" for value, n in counts))
            elif values:
                variable = self._variables.get(name, Variable(name, "", ""))
                held.append(f"{name} {variable.show(min(values), max(values))}")
        return f"The rows have {'; '.join(held)}."


def _split(text: str, separator: str) -> list[str]:
    if not isinstance(text, str) or len(text) > _MAX_CHARACTERS:
        raise UsageError(f"a filter must be text of at most {_MAX_CHARACTERS} characters")
    return re.split(separator + _UNQUOTED, text, flags=re.IGNORECASE)


def _parse(text: str, rows: Sequence[Row], variables: Mapping[str, Variable]) -> _Condition:
    if re.search(r" or \w+ ?([=!<>]|(not )?in )", text, re.IGNORECASE):
        raise UsageError(
            f"the filter {text!r} has an 'or'. List the values instead, as in 'G in 300, 1100'."
        )
    match = _CONDITION.fullmatch(text)
    if not match:
        raise UsageError(
            f"cannot read the filter {text!r}. Write a column, then one of == != < <= > >= in, "
            "not in, then a value: 'shape != sphere', 'G <= 800', 'row not in 3, 7'."
        )
    column, sign = match["column"], match["sign"] or match["word"]
    _check_column(column, rows)
    words = (
        _split(_unwrapped(match["values"], "()", "[]"), ",") if match["word"] else [match["values"]]
    )
    words = [_unwrapped(word, "''", '""') for word in words]
    present = list(dict.fromkeys(row[column] for row in rows if row.get(column) is not None))
    if present and not any(isinstance(value, str | bool) for value in present):
        values: list[Any] = [_number(word, column, variables) for word in words]
    elif sign in _ORDERINGS:
        raise UsageError(f"{column} does not hold numbers, so it cannot be compared with {sign}")
    elif present and all(isinstance(value, bool) for value in present):
        # That no row is disputed is an answer, and no misspelling.
        values, present = [_TRUTHS.get(word.lower(), word) for word in words], [True, False]
    else:
        values = list(words)
    if sign not in _ORDERINGS:
        _check_present(column, dict(zip(words, values, strict=True)), present)
    return _Condition(column, sign, tuple(map(_comparable, values)))


def _check_column(column: str, rows: Sequence[Row]) -> None:
    if any(column in row for row in rows):
        return
    error = unknown_name("column", column, dict.fromkeys(name for row in rows for name in row))
    if column == "disputed":
        raise UsageError(f"{error} Disputed rows are marked in the models of release 1.1.0 on.")
    raise error


def _check_present(column: str, typed: Mapping[str, Any], present: Sequence[Any]) -> None:
    """A misspelt `shape != spheres` would otherwise keep every row and look like a result."""
    known = set(map(_comparable, present))
    for word, value in typed.items():
        if _comparable(value) not in known:
            choices = [f"{x:.{_DIGITS}g}" if isinstance(x, float) else str(x) for x in present]
            raise UsageError(f"no row has {column} {word!r}. {suggestion(word, choices[:100])}")


def _number(word: str, column: str, variables: Mapping[str, Variable]) -> float:
    return float(magnitude(variables.get(column, Variable(column, "", "")), word)[0])


def _unwrapped(text: str, *pairs: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] + text[-1] in pairs else text


def _comparable(value: Any) -> Any:
    if isinstance(value, str | bool):
        return str(value).casefold()
    return value and float(f"{value:.{_DIGITS}g}")

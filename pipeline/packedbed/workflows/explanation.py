"""What `explain` returns, and how it reads."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from packedbed.presentation.blocks import Block, Paragraph, Presentable, Table
from packedbed.presentation.values import counted, given

if TYPE_CHECKING:
    import pandas as pd

# One row of a release's table.
Record = dict[str, Any]
NAME = re.compile(r"\b[A-Za-z_]\w*\b(?!\()")

_INDENT, _HANGING = "  ", "      "
_USERS_NAMED = 12
# Columns of an SI table that the heading, the readings or a sentence of their own already give.
_TOLD_ELSEWHERE = ("report", "table", "row", "rests_on", "disputed", "disputed_columns")


def place(record: Record) -> str:
    """A cell as `rests_on`, `steps` and `checks` name it."""
    return f"{record['table']}/{record['row']}/{record['column']}"


@dataclass(frozen=True)
class WorkedResult:
    """A row of the SI table `table`. Each of its `steps` has the values of its `inputs`."""

    table: str
    columns: Record
    units: dict[str, str]
    steps: list[Record]


@dataclass(frozen=True, repr=False)
class Explanation(Presentable):
    """One printed row's story.

    `cells`, `repairs`, `checks`, `recomputed` and `findings` are rows of the tables of those names.
    `printed` is the row in its own table, `results` are its rows of the SI tables, `used_by` places
    the other results that rest on it, and `models` are ids. `variants` names, by model, those that
    use it where the primary fit does not. `has_steps` is false for a release that does not record
    its arithmetic.
    """

    report: str
    table: str
    row: str
    version: str
    title: str
    provenance: str
    printed: Record
    cells: list[Record]
    repairs: list[Record]
    results: list[WorkedResult]
    used_by: list[dict[str, str]]
    checks: list[Record]
    recomputed: list[Record]
    findings: list[Record]
    models: list[str]
    model_titles: dict[str, str]
    variants: dict[str, list[str]]
    has_steps: bool

    def to_frame(self) -> "pd.DataFrame":
        """The steps of all its results, one a row."""
        import pandas as pd

        return pd.DataFrame([step for result in self.results for step in result.steps])

    def _blocks(self) -> Iterator[Block]:
        where = f"{self.report}, table {self.table}, row {self.row}"
        yield Paragraph(f"{where} (release {self.version}). {self.title}")
        labels = {name: text for name, text in self.printed.items() if isinstance(text, str)}
        yield from (_item(f"{name}: {text}") for name, text in labels.items() if name != "row")
        if not self.has_steps:
            yield Paragraph(
                f"Release {self.version} does not record the steps behind its results. So they are "
                "missing here, with any cell or use that the report's own arithmetic does not show."
            )
        yield from self._readings()
        yield from _section("Repairs", [_item(_repair(each)) for each in self.repairs])
        for result in self.results:
            yield from self._result(result)
        yield from self._audit()
        yield from _section("Findings", [_item(self._finding(each)) for each in self.findings])
        yield from self._uses()

    def _readings(self) -> Iterator[Block]:
        rows = [
            [place(cell), cell["text"], cell["reading"], _unit(cell["unit"]), _remarks(cell)]
            for cell in self.cells
        ]
        table = Table(["cell", "as scanned", "as read", "unit", ""], rows, _INDENT)
        yield from _section(
            f"Readings. {self.provenance}" if rows else "Readings", [table] if rows else []
        )

    def _result(self, result: WorkedResult) -> Iterator[Block]:
        columns, worked = result.columns, {step["quantity"] for step in result.steps}
        yield from _heading(f"Row {columns['row']} of table {columns['table']} in {result.table}")
        for name, value in columns.items():
            if value is not None and name not in worked and name not in _TOLD_ELSEWHERE:
                text = value if isinstance(value, str | bool) else _digits(value)
                yield _item(f"{name}: {text} {_unit(result.units.get(name))}")
        yield _item(_dispute(columns))
        if not result.steps:
            return
        yield Paragraph()
        cells = {place(cell): cell for cell in self.cells}
        yield from (_item(_step(step, cells.get(step["cell"]))) for step in result.steps)
        if unknown := [n for n in result.units if columns[n] is None and n not in worked]:
            yield _item(f"Empty, for want of inputs: {', '.join(unknown)}.")

    def _audit(self) -> Iterator[Block]:
        """`recomputed` adds to the steps only for a row that has none."""
        redone = [_item(_check(check)) for check in self.checks]
        yield from _section("The report's own arithmetic, redone", redone)
        if self.recomputed and not any(result.steps for result in self.results):
            values = [_item(_recomputed(each)) for each in self.recomputed]
            yield from _section("Recomputed from the rawest readings", values)

    def _finding(self, finding: Record) -> str:
        named = (finding.get("cells") or place(finding)).split("; ")
        used = {step["cell"] for result in self.results for step in result.steps}
        grade = f"{finding['effect']}, {finding['cause'].replace('_', ' ')}"
        if finding.get("notation"):
            return f"The notation at {place(finding)} ({grade}). {finding['note']}"
        text = f"{_compared(finding)} ({grade}). {finding['note']}"
        if len(named) > 1:
            text += f" It puts {counted(len(named), 'cell')} in doubt."
        if used and used.isdisjoint(named):
            text += " The result does not rest on it."
        return text

    def _uses(self) -> Iterator[Block]:
        if self.used_by:
            named = [f"{each['table']} {each['row']}" for each in self.used_by[:_USERS_NAMED]]
            rest = len(self.used_by) - len(named)
            listed = ", ".join(named) + (f", and {counted(rest, 'other')}" if rest else "")
            yield from _section("Other results that rest on this row", [_item(listed)])
        models = [_item(f"{name}: {title}") for name, title in self.model_titles.items()]
        models += [
            _item(f"{name}, only in its variant {' and '.join(own)}")
            for name, own in self.variants.items()
        ]
        yield from _section("Models that use it", models)


def _heading(text: str) -> list[Block]:
    return [Paragraph(), Paragraph(text)]


def _section(title: str, blocks: Sequence[Block]) -> list[Block]:
    return [*_heading(title), *blocks] if blocks else _heading(f"{title}: none.")


def _item(text: str) -> Paragraph:
    return Paragraph(text, _HANGING, _INDENT)


def _unit(unit: str | None) -> str:
    return "" if unit in (None, "dimensionless") else str(unit)


def _digits(value: float | None) -> str:
    """Six digits hold any printed number, and let a reader redo a step."""
    return "?" if value is None else given(float(f"{value:.6g}"))


def _amount(value: float | None, unit: str | None) -> str:
    return "empty" if value is None else f"{_digits(value)} {_unit(unit)}".strip()


def _remarks(cell: Record) -> str:
    marks = {cell["status"]: cell["status"] != "clean", "in doubt": cell["disputed"]}
    marks["unchecked"] = cell["value"] is not None and not cell["checked"]
    return ", ".join(mark for mark, applies in marks.items() if applies)


def _repair(repair: Record) -> str:
    outcome = f"is read as {repair['reading']}" if repair["reading"] else "stays lost"
    return f"{place(repair)}: {repair['text'] or 'a gap'} {outcome}. {repair['reason']}"


def _dispute(columns: Record) -> str:
    if not columns["disputed"]:
        return "Not disputed."
    affected = columns.get("disputed_columns")
    return f"Disputed: a cell in doubt enters {affected}." if affected else "Disputed."


def _step(step: Record, cell: Record | None) -> str:
    amount, equation = _amount(step["value"], step["unit"]), step["equation"]
    if equation:
        numbers = NAME.sub(lambda name: _substituted(name[0], step["inputs"]), equation)
        is_copy = equation in step["inputs"] or not step["inputs"]
        parts, remarks = [equation, amount] if is_copy else [equation, numbers, amount], []
    else:
        as_read = f"{cell['reading']} {_unit(cell['unit'])}".strip() if cell else ""
        is_converted = cell and cell["reading"] and cell["unit"] != step["unit"]
        parts = [as_read, amount] if is_converted else [amount]
        origin = "" if step["value"] is None else step["origin"]
        remarks = [step["cell"], origin if origin != "printed" else ""]
    remarks = [each for each in (*remarks, step["note"], step["disputed"] and "in doubt") if each]
    line = " = ".join(dict.fromkeys([step["quantity"], *parts]))
    return f"{line} [{'; '.join(remarks)}]" if remarks else line


def _substituted(name: str, inputs: dict[str, float | None]) -> str:
    text = _digits(inputs[name]) if name in inputs else name
    return f"({text})" if text.startswith("-") else text


def _compared(record: Record) -> str:
    printed, found = (_amount(record[name], record["unit"]) for name in ("printed", "recomputed"))
    outcome = "" if record["recomputed"] is None else f", {found}"
    return f"{place(record)} is printed as {printed}, against {record['description']}{outcome}"


def _check(check: Record) -> str:
    outcomes = {"agrees": "agrees", "finding": "disagrees", "echo": "disagrees through an input"}
    inferred = f" Inferred, not printed: {check['inferred']}." if check.get("inferred") else ""
    return f"{_compared(check)}: {outcomes[check['outcome']]}.{inferred}"


def _recomputed(value: Record) -> str:
    found = _amount(value["recomputed"], value["unit"])
    return f"{value['quantity']} = {found} [{value['recomputed_from']}]"

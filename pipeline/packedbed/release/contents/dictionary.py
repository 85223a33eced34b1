"""The data dictionary, as rows and as Markdown, from the tables' schemas."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from packedbed.release.contents.notices import Reports, markdown_text
from packedbed.tabular.schema import Field, TableSchema

_RULES = {
    "minimum": "≥ {}",
    "exclusiveMinimum": "> {}",
    "maximum": "≤ {}",
    "pattern": "matches {}",
}


class Entry(NamedTuple):
    """One column of one table."""

    table: str
    column: str
    type: str
    unit: str
    description: str
    rules: str


def dictionary_rows(schemas: Mapping[str, TableSchema]) -> list[Entry]:
    return [
        Entry(name, field.name, field.type, field.unit, field.description, _rules(field, schema))
        for name, schema in schemas.items()
        for field in schema.fields
    ]


def table_titles(schemas: Mapping[str, TableSchema], reports: Reports) -> dict[str, str]:
    """A line on each table: where a report's table is printed, or what a shared one's row is."""
    printed = {
        table["name"]: f"{name}, table {table['label']}: {table['title']}"
        for name, report in reports.items()
        for table in report["tables"]
    }
    return {name: printed.get(name, schema.description) for name, schema in schemas.items()}


def dictionary_markdown(schemas: Mapping[str, TableSchema], reports: Reports) -> str:
    """A section for each schema. Tables that share one are described together."""
    titles = table_titles(schemas, reports)
    groups: dict[str, list[str]] = {}
    for name, schema in schemas.items():
        groups.setdefault(repr(schema.descriptor), []).append(name)
    blocks = ["# Data dictionary"]
    for names in groups.values():
        schema = schemas[names[0]]
        printed = [name for name in names if titles[name] != schema.description]
        blocks += [
            f"## {', '.join(f'`{name}`' for name in names)}",
            "\n".join(f"- `{name}`: {markdown_text(titles[name])}" for name in printed),
            markdown_text(schema.description),
            _markdown_table(dictionary_rows({names[0]: schema})),
        ]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _rules(field: Field, schema: TableSchema) -> str:
    given: Mapping[str, Any] = field.constraints
    rules = ["key"] if field.name in schema.key else ["required"] if given.get("required") else []
    rules += [text.format(given[rule]) for rule, text in _RULES.items() if rule in given]
    if "enum" in given:
        rules.append(f"one of: {', '.join(map(str, given['enum']))}")
    rules += [f"refers to {ref.table}" for ref in schema.references if field.name in ref.columns]
    return "; ".join(rules)


def _markdown_table(entries: list[Entry]) -> str:
    header = Entry._fields[1:]
    rows = [[f"`{entry.column}`", *map(markdown_text, entry[2:])] for entry in entries]
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])

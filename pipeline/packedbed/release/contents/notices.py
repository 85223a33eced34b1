"""What travels with the data: provenance, licence, citation and the reports' references."""

import json
from collections.abc import Mapping
from typing import Any

TITLE = "packedbed: axial mixing and mass transfer in packed columns"
AUTHOR = "The packedbed maintainers"
PROVENANCE = (
    "The data are model-transcribed from the OCR text of scanned reports, and are unchecked "
    "against page images. Check a number against its report before a design depends on it."
)
LICENCE_ID = "CC-BY-4.0"
LICENCE_TITLE = "Creative Commons Attribution 4.0 International (CC BY 4.0)"
LICENCE_URL = "https://creativecommons.org/licenses/by/4.0/"
LICENCE = (
    f"The compiled data are licensed under {LICENCE_TITLE}: {LICENCE_URL}\n"
    "The licence covers this compilation, not the text or figures of the original reports."
)

Reports = Mapping[str, Mapping[str, Any]]


def citation(version: str) -> str:
    """How to cite a release. It has no year, since nothing in a release depends on the clock."""
    return f"{AUTHOR}. {TITLE}. Data release {version}."


def reference(report: Mapping[str, Any]) -> str:
    """How to cite one of the original reports."""
    parts = [
        f"{', '.join(report['authors'])} ({report['year']}).",
        f"{report['title']}.",
        f"{report['published_in']}.",
        report.get("url", ""),
        "" if report["confirmed"] else "[Reference unconfirmed.]",
    ]
    return " ".join(filter(None, parts))


def about(version: str, reports: Reports) -> dict[str, list[str]]:
    """Paragraphs under their headings, for each format to lay out."""
    return {
        "Provenance": [PROVENANCE],
        "Licence": LICENCE.splitlines(),
        "Citation": [citation(version), "Please also cite the reports whose numbers you use."],
        "Original reports": [f"{name}: {reference(report)}" for name, report in reports.items()],
    }


def readme(version: str, reports: Reports) -> str:
    """The notices as Markdown."""
    blocks = [f"# {TITLE}", f"Data release {version}."]
    for heading, paragraphs in about(version, reports).items():
        blocks += [f"## {heading}", *paragraphs]
    return "\n\n".join(blocks) + "\n"


def citation_file(version: str, reports: Reports) -> str:
    """The Citation File Format is YAML, whose values may be written as JSON."""
    fields = {
        "cff-version": "1.2.0",
        "message": "Please cite this release, and the reports whose numbers you use.",
        "type": "dataset",
        "title": TITLE,
        "version": version,
        "authors": [{"name": AUTHOR}],
        "license": LICENCE_ID,
        "abstract": PROVENANCE,
    }
    lines = [f"{key}: {json.dumps(value)}" for key, value in fields.items()]
    if reports:
        entries = [json.dumps(_cff_reference(r), ensure_ascii=False) for r in reports.values()]
        lines += ["references:", *(f"  - {entry}" for entry in entries)]
    return "\n".join(lines) + "\n"


def _cff_reference(report: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "type": "generic",
        "title": report["title"],
        "authors": [{"name": author} for author in report["authors"]],
        "year": report["year"],
        "notes": reference(report),
    }

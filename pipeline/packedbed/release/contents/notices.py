"""What travels with the data: provenance, licence, citation and the reports' references."""

import json
import re
from collections.abc import Mapping
from typing import Any

from packedbed.presentation.values import shown

TITLE = "packedbed: axial mixing and mass transfer in packed columns"
AUTHOR = "The packedbed maintainers"
PROVENANCE = (
    "The data are model-transcribed: a language model read them from the OCR text of scanned "
    "reports. They are unchecked against page images. Check a number against its report before "
    "a design depends on it."
)
LICENCE_ID = "CC-BY-4.0"
LICENCE_TITLE = "Creative Commons Attribution 4.0 International (CC BY 4.0)"
LICENCE_URL = "https://creativecommons.org/licenses/by/4.0/"
LICENCE = (
    f"The compiled data are licensed under {LICENCE_TITLE}: {LICENCE_URL}\n"
    "The licence covers this compilation, not the text or figures of the original reports."
)

_PLEASE_CITE = "Please also cite the reports whose numbers you use."
# An underscore between letters has no meaning in Markdown.
_MARKUP = re.compile(r"[\\`*<>\[\]|&$~]|(?<![^\W_])_|_(?![^\W_])")

Reports = Mapping[str, Mapping[str, Any]]


def is_study(report: Mapping[str, Any]) -> bool:
    """Whether a user added this report. In format 1, only its one table's label shows that."""
    labels = [table["label"] for table in report["tables"]]
    return report.get("added_study", labels == ["measurements"])


def studies(reports: Reports) -> Reports:
    return {name: report for name, report in reports.items() if is_study(report)}


def citation(version: str, reports: Reports | None = None) -> str:
    """How to cite a release. It has no year, since nothing in a release depends on the clock."""
    added = "".join(f" {line}" for line in _additions(reports or {}))
    return f"{AUTHOR}. {TITLE}. Data release {version}.{added}"


def _additions(reports: Reports) -> list[str]:
    return [f"With the study {name}, by {authors(s)}." for name, s in studies(reports).items()]


def authors(report: Mapping[str, Any]) -> str:
    return ", ".join(author_names(report))


def author_names(report: Mapping[str, Any]) -> list[str]:
    """At least one name, and none twice, as the Citation File Format demands."""
    return list(dict.fromkeys(filter(None, map(one_line, report["authors"])))) or ["Anonymous"]


def reference(report: Mapping[str, Any]) -> str:
    """How to cite one of the original reports, or an added study."""
    parts = [
        f"{authors(report)} ({report['year']}).",
        f"{report['title']}.",
        f"{report['published_in']}.",
        report.get("url", ""),
        f"doi:{report['doi']}" if report.get("doi") else "",
        "" if report["confirmed"] or is_study(report) else "[Reference unconfirmed.]",
    ]
    return one_line(" ".join(parts))


def provenance_of(report: Mapping[str, Any]) -> str:
    """Where one report's numbers come from. A study speaks for itself, or not at all."""
    if not is_study(report):
        return PROVENANCE
    return report.get("provenance") or "Its provenance is not stated."


def licence_of(report: Mapping[str, Any]) -> str:
    return (report.get("licence") or "not stated") if is_study(report) else LICENCE_ID


def provenance(reports: Reports) -> list[str]:
    """Paragraphs on where a release's numbers come from."""
    added = [
        f"The study {name} was added by whoever built this release, and is by {authors(study)}. "
        + provenance_of(study)
        for name, study in studies(reports).items()
    ]
    ours = PROVENANCE.replace("The data", "The original reports' data") if added else PROVENANCE
    return [ours, *added]


def licence(reports: Reports) -> list[str]:
    """Paragraphs on what may be done with a release."""
    added = [
        f"It does not cover the study {name}, with its rows of the shared tables and its models. "
        f"That study's licence: {licence_of(study)}."
        for name, study in studies(reports).items()
    ]
    return [*LICENCE.splitlines(), *added]


def about(version: str, reports: Reports) -> dict[str, list[str]]:
    """Paragraphs under their headings, for each format to lay out."""
    added = studies(reports)
    references = {name: f"{name}: {reference(report)}" for name, report in reports.items()}
    sections = {
        "Provenance": provenance(reports),
        "Licence": licence(reports),
        "Citation": [citation(version, reports), _PLEASE_CITE],
        "Original reports": [text for name, text in references.items() if name not in added],
        "Added studies": [references[name] for name in added],
    }
    return {heading: paragraphs for heading, paragraphs in sections.items() if paragraphs}


def readme(version: str, reports: Reports) -> str:
    """The notices as Markdown."""
    blocks = [f"# {TITLE}", f"Data release {version}."]
    for heading, paragraphs in about(version, reports).items():
        blocks += [f"## {heading}", *map(markdown_text, paragraphs)]
    return "\n\n".join(blocks) + "\n"


def markdown_text(text: str) -> str:
    r"""Text that Markdown shows as it is, after the first word of a line.

    >>> print(markdown_text("my_study: <b>[x](y)</b>\n# _a_"))
    my_study: \<b\>\[x\](y)\</b\> # \_a\_
    """
    return _MARKUP.sub(r"\\\g<0>", one_line(text))


def one_line(text: str) -> str:
    return " ".join(shown(text).split())


def citation_file(version: str, reports: Reports) -> str:
    """The Citation File Format is YAML, whose values may be written as JSON."""
    fields = {
        "cff-version": "1.2.0",
        "message": "Please cite this release, and the reports whose numbers you use.",
        "type": "dataset",
        "title": TITLE,
        "version": version,
        "authors": [{"name": AUTHOR}],
    }
    if studies(reports):
        fields["abstract"] = one_line(" ".join(provenance(reports) + licence(reports)))
    else:
        fields |= {"license": LICENCE_ID, "abstract": PROVENANCE}
    lines = [f"{key}: {json.dumps(value, ensure_ascii=False)}" for key, value in fields.items()]
    if reports:
        entries = (json.dumps(_cff_reference(r), ensure_ascii=False) for r in reports.values())
        lines += ["references:", *(f"  - {entry}" for entry in dict.fromkeys(entries))]
    return "\n".join(lines) + "\n"


def _cff_reference(report: Mapping[str, Any]) -> dict[str, Any]:
    terms = f" Licence: {one_line(licence_of(report))}." if is_study(report) else ""
    return {
        "type": "data" if is_study(report) else "generic",
        "title": one_line(report["title"]) or "Untitled",
        "authors": [{"name": author} for author in author_names(report)],
        "year": report["year"],
        "notes": reference(report) + terms,
    }

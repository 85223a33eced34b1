"""BibTeX for a release, and for the sources behind its models."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from packedbed.errors import unknown_name
from packedbed.presentation.blocks import Block, Presentable, Verbatim
from packedbed.release.contents import notices
from packedbed.release.storage.layout import Source, is_url, public_url
from packedbed.release.store import Release, open_release

_LITERATURE = "literature"
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
# BibTeX counts braces even after a backslash.
_LATEX |= {"{": r"\textbraceleft{}", "}": r"\textbraceright{}"} | {c: f"\\{c}" for c in "&%$#_"}
_ADDRESS = {ord(character): f"%{ord(character):02X}" for character in "{}\\"}
# Release 1.0.0 has this remark in two titles.
_REMARK = " (the title page is missing)"


@dataclass(frozen=True, repr=False)
class Citations(Presentable):
    """The `bibtex` text, and its entries' `keys`, the release's first."""

    version: str
    keys: list[str]
    bibtex: str

    def _blocks(self) -> Iterator[Block]:
        yield Verbatim(self.bibtex)


def cite(
    models: str | Sequence[str] = (), *, version: str | None = None, source: Source = None
) -> Citations:
    """BibTeX for a release, and for the reports behind it or behind some of its models.

    Parameters
    ----------
    models : str or list of str, optional
        Ids of models or of reports. The default is every report.
    version, source : optional
        The release, as for `load`.

    Returns
    -------
    Citations

    Examples
    --------
    >>> cite("extraction_wetting", version="1.0.0").keys
    ['packedbed_1_0_0', 'packedbed_extraction']
    """
    release = open_release(version, source)
    entries = dict([_release_entry(release, source)])
    for name in ([models] if isinstance(models, str) else models) or release.reports:
        entries.update([_source_entry(release, name)])
    texts = (f"@misc{{{key},\n{_fields(fields)}\n}}" for key, fields in entries.items())
    return Citations(release.version, list(entries), "\n\n".join(texts) + "\n")


def _release_entry(release: Release, source: Source) -> tuple[str, dict[str, Any]]:
    added = ", ".join(notices.studies(release.reports))
    return _key(release.version), {
        "author": [notices.AUTHOR],
        "title": notices.TITLE,
        "howpublished": f"Data release {release.version}",
        "note": added and f"With added studies, cited apart: {added}",
        "url": public_url(source) if is_url(source) else "",
    }


def _source_entry(release: Release, name: str) -> tuple[str, dict[str, Any]]:
    if name not in release.reports and name not in release.model_ids:
        raise unknown_name("model or report", name, [*release.model_ids, *release.reports])
    report_id = name if name in release.reports else release.model_document(name)["report"]
    if report_id not in release.reports:
        rows = release.arrow_table(_LITERATURE).to_pylist()
        return _key(name), _paper_fields(next(row for row in rows if row["model"] == name))
    report = release.reports[report_id]
    return _key(report_id), {
        "author": notices.author_names(report),
        "title": report["title"].removesuffix(_REMARK),
        "year": report["year"],
        "howpublished": report["published_in"],
        "doi": report.get("doi"),
        "url": report.get("url"),
        "note": "" if report["confirmed"] or notices.is_study(report) else "Reference unconfirmed",
    }


def _paper_fields(paper: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "author": re.split(", | and ", paper["authors"]),
        "year": paper["year"],
        "howpublished": paper["published_in"],
        "doi": paper["doi"],
        "note": "Confirmed second-hand; the original was not opened",
    }


def _key(name: str) -> str:
    return "packedbed_" + re.sub(r"\W", "_", name)


def _fields(fields: Mapping[str, Any]) -> str:
    return ",\n".join(f"  {name} = {{{_value(name, x)}}}" for name, x in fields.items() if x)


def _value(name: str, value: Any) -> str:
    if name == "author":
        return " and ".join(map(_author, value))
    if name in ("url", "doi"):
        return value.translate(_ADDRESS)
    # A second pair of braces keeps a title's capitals.
    return f"{{{_latex(value)}}}" if name == "title" else _latex(str(value))


def _author(name: str) -> str:
    """BibTeX would split the name of a group into a first and a last name."""
    is_person = all(word[0].isupper() for word in name.split()) and name.count(",") < 2
    return _latex(name) if is_person else f"{{{_latex(name)}}}"


def _latex(text: str) -> str:
    return notices.one_line(text).translate(str.maketrans(_LATEX))

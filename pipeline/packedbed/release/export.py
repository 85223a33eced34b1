"""Save a release's tables for a spreadsheet, harming no file that is there already."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from packedbed.errors import PackedbedError, UsageError, unknown_name
from packedbed.files import replacing
from packedbed.release.checksums import read_bytes
from packedbed.release.csv_export import csv_files, table_csv
from packedbed.release.layout import Source
from packedbed.release.staging import refuse_inside_release
from packedbed.release.store import Release, open_release
from packedbed.release.workbook import workbook

_FORMATS = ("csv", "xlsx")
# A name that ends like this is meant as a file, and would only puzzle as a folder's.
_OTHER_FORMATS = ("xls", "xlsm", "ods", "tsv", "txt", "json", "parquet", "zip")


@dataclass(frozen=True)
class Export:
    """`path` is the one file, or the folder of the `files`."""

    version: str
    format: str
    path: Path
    files: list[Path]


def export(
    tables: str | Sequence[str] = (),
    *,
    out: str | os.PathLike[str] | None = None,
    format: str | None = None,
    plain: bool = False,
    overwrite: bool = False,
    version: str | None = None,
    source: Source = None,
) -> Export:
    """Write the named tables, or all, as a folder of CSV files, one CSV file or one workbook.

    The `format` is `csv`, unless `out` ends in `.xlsx`. `plain` CSV is for programs: it lacks the
    marks that make a spreadsheet read accents rightly and leave text alone.
    """
    names = [tables] if isinstance(tables, str) else list(dict.fromkeys(tables))
    path = None if out is None else Path(out).expanduser()
    format = _format(format, path)
    if plain and format != "csv":
        raise UsageError("--plain is for CSV; a workbook holds text exactly as it is")
    release = open_release(version, source)
    if format == "xlsx":
        path = path or Path()
        if _suffix(path) != "xlsx":
            path /= f"packedbed-{release.version}.xlsx"
        files = {path: workbook(release, names)}
    else:
        path = path or Path(f"packedbed-{release.version}-{'plain-' if plain else ''}csv")
        files = _csv_files(release, names, path, plain)
    _write(files, overwrite)
    return Export(release.version, format, path, list(files))


def _suffix(path: Path | None) -> str:
    return path.suffix.lower().removeprefix(".") if path else ""


def _format(asked: str | None, path: Path | None) -> str:
    suffix = _suffix(path)
    if asked is not None and asked not in _FORMATS:
        raise unknown_name("format", asked, _FORMATS)
    if suffix in _OTHER_FORMATS:
        raise UsageError(f"cannot write {path}: name a .xlsx file, a .csv file or a folder")
    if suffix in _FORMATS and asked not in (None, suffix):
        raise UsageError(f"the format is {asked}, but {path} ends in .{suffix}")
    return suffix if suffix in _FORMATS else asked or "csv"


def _csv_files(release: Release, names: list[str], path: Path, plain: bool) -> dict[Path, bytes]:
    if _suffix(path) != "csv":
        files = csv_files(release, names, plain=plain)
        return {path / name: content for name, content in files.items()}
    if len(names) != 1:
        raise UsageError(f"{path} can hold one table: name just one, or give a folder")
    return {path: table_csv(release, names[0], plain=plain)}


def _write(files: Mapping[Path, bytes], overwrite: bool) -> None:
    """Every place is checked before the first is written, so that a refusal changes nothing."""
    for path in files:
        refuse_inside_release(path)
        if path.is_dir():
            raise UsageError(f"cannot write {path}: it is a folder")
        if path.parent.is_file():
            raise UsageError(f"cannot write into {path.parent}: it is a file")
    others = [str(path) for path in files if path.exists() and read_bytes(path) != files[path]]
    if others and not overwrite:
        more = f" and {len(others) - 3} more" if len(others) > 3 else ""
        raise PackedbedError(
            f"nothing was written, since other content would be lost: {', '.join(others[:3])}"
            f"{more}. Choose another place with --out, or allow it with --overwrite"
        )
    for path, content in files.items():
        with replacing(path) as draft:
            draft.write_bytes(content)

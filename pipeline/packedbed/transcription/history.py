"""The bundled transcriptions as each release had them, and the merge of a copy with today's.

A copy names the release that it was taken from, its base. What differs from the base in the copy
is its owner's edit, and what differs in today's files is our correction. Both are applied as the
copy is read; no file is rewritten.
"""

import csv
import io
import tomllib
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from packedbed import paths
from packedbed.errors import Fault, FaultsError, PackedbedWarning
from packedbed.transcription.metadata import METADATA_FILE, ReportInfo
from packedbed.transcription.spreadsheet import Texts, could_become

Files = Mapping[str, str]
Fields = dict[str, Any]


class Line(NamedTuple):
    """One record and its place. `is_added` if the copy lacks it, and so cannot remove it."""

    cells: Fields
    file: str
    is_added: bool = False


def is_later(version: str, other: str) -> bool:
    """Whether one base follows another.

    >>> is_later("1.10.0", "1.9.0")
    True
    """
    return [*map(int, version.split("."))] > [*map(int, other.split("."))]


@dataclass(frozen=True)
class Origin:
    """A report's bundled files `then`, at a copy's base, and `now`. A study has none."""

    report: str = ""
    base: str = ""
    then: Files = field(default_factory=dict)
    now: Files = field(default_factory=dict)

    @classmethod
    def of(cls, folder: Path, base: str) -> "Origin":
        bundled = paths.BUNDLED_REPORTS / folder.name
        if not bundled.is_dir():
            return cls()
        known = sorted(path.stem for path in paths.HISTORY.glob("*.zip"))
        if base not in known:
            cause = (
                f"base: this packedbed knows the transcriptions of {', '.join(known)}, not of "
                f"{base}. Upgrade packedbed, or put back the base that `init` wrote"
            )
            raise FaultsError([Fault(cause, folder.name, file=str(folder / METADATA_FILE))])
        with zipfile.ZipFile(paths.HISTORY / f"{base}.zip") as archive:
            then = _files(zipfile.Path(archive, f"{folder.name}/"))
        return cls(folder.name, base, then, then if folder.samefile(bundled) else _files(bundled))

    @cached_property
    def is_outdated(self) -> bool:
        return bool(self.now) and is_later(_info(self.now).base, self.base)

    @cached_property
    def texts(self) -> Texts:
        """The base's cells, from which digits that a spreadsheet dropped are put back."""
        labels = [table.label for table in _info(self.then).tables] if self.then else []
        return {
            (label, row["row"], column): text
            for label in labels
            for row in self.base_rows(label)
            for column, text in row.items()
            if text
        }

    def base_rows(self, name: str) -> list[Fields]:
        return _rows(self.then, name)

    def added_file(self, name: str) -> Path | None:
        """The bundled file of a table that the base did not have."""
        is_new = f"{name}.csv" in self.now.keys() - self.then.keys()
        return paths.BUNDLED_REPORTS / self.report / f"{name}.csv" if is_new else None

    def added_columns(self, name: str) -> set[str]:
        then, now = (_rows(files, name)[:1] for files in (self.then, self.now))
        return now[0].keys() - then[0].keys() if then and now else set()

    def merged(
        self, name: str, key: Sequence[str], lines: Sequence[Line], *, are_remarks: bool = False
    ) -> list[Line]:
        """A CSV file's lines with our corrections.

        Among remarks a number's spelling is no edit, and the reader judges withdrawn lines.
        """
        file = str(paths.BUNDLED_REPORTS / self.report / f"{name}.csv")
        merge = _Merge(self, key, file, are_remarks)
        return merge.lines(self.base_rows(name), _rows(self.now, name), lines)

    def merged_info(self, info: ReportInfo, file: str) -> ReportInfo:
        """A copy's `report.toml` with our corrections. It keeps its base."""
        if self.then.get(METADATA_FILE) == self.now.get(METADATA_FILE):
            return info
        dumps = [one.model_dump(by_alias=True) for one in (_info(self.then), _info(self.now), info)]
        then, now, own = (dump.pop("tables") for dump in dumps)
        merge = _Merge(self, ["label"], file)
        tables = merge.lines(then, now, [Line(table, file) for table in own])
        heading = replace(merge, key=()).fields(dumps[0], dumps[1], Line(dumps[2], file))
        parts = {"base": info.base, "tables": [table.cells for table in tables]}
        return ReportInfo.model_validate(heading | parts)


@dataclass(frozen=True)
class _Merge:
    """A three-way merge of one file, by key and field. In a conflict the copy's value stands."""

    origin: Origin
    key: Sequence[str]
    bundled_file: str
    are_remarks: bool = False

    def lines(self, then: list[Fields], now: list[Fields], own: Sequence[Line]) -> list[Line]:
        before, after = ({self._key(row): row for row in rows} for rows in (then, now))
        merged = [line for mine in own for line in self._line(before, after, mine)]
        # A run belongs to the condition below it, so a new line takes its bundled place.
        keys, position = [self._key(line.cells) for line in merged], 0
        present = set(keys)
        for key, row in after.items() if after.keys() - before.keys() else ():
            if key in present:
                position = keys.index(key) + 1
            elif key not in before:
                keys.insert(position, key)
                merged.insert(position, Line(row, self.bundled_file, is_added=True))
                position += 1
        return merged

    def _line(self, before: dict, after: dict, mine: Line) -> Iterator[Line]:
        key = self._key(mine.cells)
        old, new = before.get(key), after.get(key)
        if new is not None:
            yield Line(self.fields(old or {}, new, mine), mine.file)
        elif old is None:
            yield mine
        elif not all(_is_unedited(was, mine.cells.get(name, was)) for name, was in old.items()):
            if not self.are_remarks:
                self._report(mine, "", "you have edited this line, and packedbed has withdrawn it")
            yield mine

    def fields(self, old: Fields, new: Fields, mine: Line) -> Fields:
        cells = dict(mine.cells)
        for name, ours in new.items():
            was, own = old.get(name), cells.get(name)
            if own is None or (own != ours and self._gives_way(was, ours, own)):
                cells[name] = ours
            elif ours != was and not _is_unedited(ours, own):
                change = f"you have {own!r}, and packedbed now has {ours!r}"
                self._report(mine, name, change + ("" if was is None else f" for {was!r}"))
        return cells

    def _gives_way(self, was: Any, ours: Any, own: Any) -> bool:
        """A cell respelt on purpose stays so, unless we have corrected it."""
        is_prose = self.are_remarks or (isinstance(was, str) and len(was.split()) > 2)
        if ours == was and not is_prose:
            return False
        return _is_unedited(was, own)

    def _key(self, row: Fields) -> tuple[str, ...]:
        return tuple(row[name] for name in self.key)

    def _report(self, mine: Line, name: str, change: str) -> None:
        place = ", ".join([*(f"{part} {mine.cells[part]}" for part in self.key), name]).strip(", ")
        remedy = "write packedbed's value" if name else "remove the line"
        warnings.warn(
            f"{mine.file}: conflict with a correction made since {self.origin.base}, in report "
            f"{self.origin.report}, {place}: {change}. Yours is used. To end this warning, "
            f"{remedy}, or repeat your edit in a new copy from `packedbed init`",
            PackedbedWarning,
            stacklevel=1,
        )


def _is_unedited(original: Any, saved: Any) -> bool:
    are_texts = isinstance(original, str) and isinstance(saved, str)
    return saved == original or (are_texts and could_become(original, saved))


def _files(folder: Path | zipfile.Path) -> Files:
    names = (".csv", METADATA_FILE)
    found = (file for file in folder.iterdir() if file.name.endswith(names))
    return {file.name: file.read_text(encoding="utf-8") for file in found}


def _rows(files: Files, name: str) -> list[Fields]:
    return list(csv.DictReader(io.StringIO(files.get(f"{name}.csv", ""))))


def _info(files: Files) -> ReportInfo:
    return ReportInfo.model_validate(tomllib.loads(files[METADATA_FILE]))


def record(version: str, reports: Path | None = None) -> None:
    """Keep the bundled transcriptions as the base `version`, for the copies made from them."""
    reports = reports or paths.BUNDLED_REPORTS
    with zipfile.ZipFile(paths.HISTORY / f"{version}.zip", "w") as archive:
        for folder in sorted(reports.glob("*/")):
            for name, text in sorted(_files(folder).items()):
                # A bare ZipInfo has a fixed date, so the same files give the same archive.
                archive.writestr(
                    zipfile.ZipInfo(f"{folder.name}/{name}"), text, zipfile.ZIP_DEFLATED
                )

"""A report's `report.toml`."""

import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from packedbed.errors import Fault, FaultsError, UsageError
from packedbed.tabular.reading import read_text

METADATA_FILE = "report.toml"
# Copies made by the first release do not name it.
FIRST_BASE = "1.0.0"
_STRING_OR_SPACE = re.compile(
    r"""(?P<kept>#[^\n]*|("{3}|'{3}).*?\2|"(?:\\.|[^"\\\n])*"|'[^'\n]*')|[^\S\t\r\n ]""", re.DOTALL
)


class Strict(BaseModel):
    """Settings in which a misspelt key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class TableInfo(Strict):
    label: str = Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]*$")
    title: str
    schema_name: str = Field(alias="schema")
    note: str = ""


class Citation(Strict):
    title: str
    authors: list[str]
    year: int
    published_in: str
    confirmed: bool
    note: str = ""
    summary: str
    lost: list[str] = []
    url: str = Field("", pattern=r"^(https?://\S+)?$")


class ReportInfo(Citation):
    """`base` is the release whose transcription the folder is, or began as."""

    base: str = Field(FIRST_BASE, pattern=r"^\d+\.\d+\.\d+$")
    tables: list[TableInfo]


def check_report_id(name: str) -> None:
    """A report's id is its folder's name, and begins the names of its tables and models."""
    if not re.fullmatch("[a-z][a-z0-9_]{0,39}", name):
        raise UsageError(
            f"{name!r} cannot name a study: use up to 40 lower-case letters, digits and "
            "underscores, beginning with a letter"
        )


def table_name(report: str, label: str) -> str:
    """A printed table's name in a release.

    >>> table_name("extraction", "II-6")
    'extraction_ii_6'
    """
    return f"{report}_{re.sub('[^a-z0-9]+', '_', label.lower())}"


def _with_plain_spaces(text: str) -> str:
    """Text pasted from a page or a word processor has no-break spaces, which TOML refuses."""
    return _STRING_OR_SPACE.sub(lambda found: found["kept"] or " ", text)


def read_settings(folder: Path, shape: type[BaseModel]) -> Any:
    """Read a folder's `report.toml` as `shape`, or raise all its faults."""
    path = folder / METADATA_FILE
    try:
        return shape.model_validate(tomllib.loads(_with_plain_spaces(read_text(path))))
    except tomllib.TOMLDecodeError as error:
        causes = [f"not valid TOML: {error}"]
    except ValidationError as error:
        causes = [f"{'.'.join(map(str, item['loc']))}: {item['msg']}" for item in error.errors()]
    raise FaultsError([Fault(cause, report=folder.name, file=str(path)) for cause in causes])

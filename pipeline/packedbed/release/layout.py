"""The names in an output folder and in a release."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

from packedbed.errors import UsageError

# An output folder, its URL, or one release's folder. None is the bundled releases.
Source: TypeAlias = str | os.PathLike[str] | None

FORMAT_VERSION = 1

INDEX = "index.json"
MANIFEST = "datapackage.json"
CHECKSUMS = "SHA256SUMS"
README, DICTIONARY, LICENCE, CITATION = "README.md", "DICTIONARY.md", "LICENSE.txt", "CITATION.cff"

# Frictionless reads Parquet through pandas, and knows a null only by how pandas prints it.
# This is added to each schema in the manifest, and is no part of a table's declaration.
NULL_SPELLINGS = {"missingValues": ["nan", "<NA>"]}

_VERSION = re.compile(r"([0-9]{1,9})\.([0-9]{1,9})\.([0-9]{1,9})(\+local\.[0-9a-f]{1,64})?")
_INNER_PATH = re.compile(r"\w[\w.-]*(/\w[\w.-]*)*")


def table_path(name: str) -> str:
    return f"tables/{name}.parquet"


def model_path(model_id: str) -> str:
    return f"models/{model_id}.json"


def is_version(text: object) -> bool:
    """Whether this is a version string, and so also safe as a folder's name.

    >>> is_version("1.0.1+local.3fa9c2d41b7e"), is_version("../1.0.0")
    (True, False)
    """
    return isinstance(text, str) and bool(_VERSION.fullmatch(text))


def version_numbers(version: str) -> tuple[int, ...]:
    """Major, minor and patch."""
    return tuple(int(number) for number in version.partition("+")[0].split("."))


def is_inner_path(path: str) -> bool:
    """Whether a relative path stays inside its folder on every system."""
    return bool(_INNER_PATH.fullmatch(path))


def is_url(source: object) -> bool:
    return isinstance(source, str) and "://" in source


def is_release_folder(folder: Path) -> bool:
    """Whether a folder is meant as one release, whole or not."""
    marks = [(folder / name).exists() for name in (MANIFEST, CHECKSUMS, "tables")]
    return sum(marks) >= 2


def unknown_version(version: str, known: Iterable[str]) -> UsageError:
    """Versions all look alike, so the error lists them and does not guess."""
    return UsageError(f"unknown version {version!r}. Choose from: {', '.join(known)}.")

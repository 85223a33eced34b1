"""The site's files in an output folder: which are ours, and replacing them safely.

An inventory names every file that a build wrote, so that no other is ever overwritten or removed.
It groups them in parts, each stamped with what it was made from.
"""

import json
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from packedbed.errors import Fault, PackedbedError
from packedbed.files import replacing, write_text
from packedbed.release.storage.layout import is_inner_path, sha256
from packedbed.site.addresses import FRONT_PAGE, SITE, in_site

INVENTORY = in_site("packedbed-site.json")
# In the head of every page. It identifies a front page whose `site` folder has been deleted.
SIGNATURE = '<meta name="generator" content="packedbed">'
_DRAFTS = ".draft-*"


class SiteFolder:
    """The caller holds the output folder's lock. Paths are relative to that folder."""

    def __init__(self, out: Path) -> None:
        self.out = out
        self._refuse_foreign_front_page()
        self._parts = self._read_inventory()
        for draft in [*out.glob(f"{_DRAFTS}-{FRONT_PAGE}"), *(out / SITE).rglob(_DRAFTS)]:
            draft.unlink()

    def is_current(self, part: str, stamp: str) -> bool:
        """Whether a part was made from the same inputs, and all its files are still whole."""
        entry = self._parts.get(part, {})
        return entry.get("stamp") == stamp and all(
            _is_whole(self.out / path, digest) for path, digest in entry["files"].items()
        )

    def replace(self, part: str, stamp: str, files: Mapping[str, bytes]) -> None:
        """Write a part's files in their order, each in one step, then remove its old ones."""
        old = self._parts.get(part, {}).get("files", {})
        for path in files.keys() - old.keys() - {FRONT_PAGE}:
            if (self.out / path).exists():
                raise _not_ours(self.out / path)
        new = {path: sha256(content) for path, content in files.items()}
        # Claim the names first, so that the next build can mend what a killed one leaves.
        self._record({**self._parts, part: {"stamp": None, "files": old | new}})
        for path, content in files.items():
            with replacing(self.out / path) as draft:
                draft.write_bytes(content)
        self._remove(old.keys() - new.keys())
        self._record({**self._parts, part: {"stamp": stamp, "files": new}})

    def keep_only(self, parts: Collection[str]) -> None:
        for part in self._parts.keys() - set(parts):
            self._remove(self._parts[part]["files"])
            self._record({name: entry for name, entry in self._parts.items() if name != part})

    def _record(self, parts: dict[str, Any]) -> None:
        write_text(self.out / INVENTORY, json.dumps(parts, indent=1, sort_keys=True) + "\n")
        self._parts = parts

    def _remove(self, paths: Collection[str]) -> None:
        for path in paths:
            (self.out / path).unlink(missing_ok=True)
            # Up to the first folder that still holds something.
            with suppress(OSError):
                for folder in Path(path).parents[:-1]:
                    (self.out / folder).rmdir()

    def _refuse_foreign_front_page(self) -> None:
        page = self.out / FRONT_PAGE
        if page.exists() and not (page.is_file() and SIGNATURE.encode() in page.read_bytes()):
            raise _not_ours(page)

    def _read_inventory(self) -> dict[str, Any]:
        site, path = self.out / SITE, self.out / INVENTORY
        if not path.exists():
            if site.is_file() or any(not entry.match(_DRAFTS) for entry in site.glob("*")):
                raise _not_ours(site)
            return {}
        with suppress(ValueError, LookupError, TypeError, AttributeError):
            parts = json.loads(path.read_bytes())
            if all(_is_site_path(name) for part in parts.values() for name in {**part["files"]}):
                return parts
        raise PackedbedError(
            f"{path} is damaged. Delete {site}, and the next build renders it anew"
        )


def site_faults(out: Path) -> list[Fault]:
    """Each file of a rendered site that is missing or changed. Nothing is written."""
    try:
        parts = json.loads((out / INVENTORY).read_bytes())
        files = {path: digest for part in parts.values() for path, digest in part["files"].items()}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return [Fault("missing or damaged", file=str(out / INVENTORY))]
    return [
        Fault("missing or changed", file=str(out / path))
        for path, digest in files.items()
        if not _is_whole(out / path, digest)
    ]


def _is_whole(file: Path, digest: str) -> bool:
    return file.is_file() and sha256(file.read_bytes()) == digest


def _is_site_path(path: str) -> bool:
    # A local version's folder has a plus sign in its name.
    return path == FRONT_PAGE or (
        path.startswith(f"{SITE}/") and is_inner_path(path.replace("+", "-"))
    )


def _not_ours(path: Path) -> PackedbedError:
    return PackedbedError(
        f"{path} was not written by packedbed, and the site would overwrite it. Move it away, "
        "choose another output folder, or build with --no-site"
    )

"""An output folder's note of what its newest release was built from.

It lets a build skip the graph, and tells the sensor and `status` whether the source is published.
It holds no time and no absolute path, so that it can go on a static host with the rest.
"""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from packedbed.files import write_text
from packedbed.release.storage.layout import CHECKSUMS, folder_versions, sha256

RECEIPT = ".packedbed-build.json"
SOURCE_MARK = "<source>"


@dataclass(frozen=True)
class Receipt:
    """The hashes of a build's inputs and of its release.

    `warnings` are the build's, for a skipped one to repeat. `site` is the base URL that the site
    was rendered for, or None if it was not rendered.
    """

    source: dict[str, str]
    software: str
    version: str
    checksums: str
    warnings: list[str]
    site: str | None = None

    @classmethod
    def read(cls, out: Path) -> "Receipt | None":
        """The receipt, unless it is missing or damaged, or is not for the newest release."""
        with suppress(OSError, ValueError, TypeError, RecursionError):
            receipt = cls(**json.loads((out / RECEIPT).read_bytes()))
            is_newest = folder_versions(out)[-1:] == [receipt.version]
            is_typed = isinstance(receipt.source, dict) and isinstance(receipt.warnings, list)
            if is_newest and is_typed and receipt.checksums == pin(out / receipt.version):
                return receipt
        return None

    def is_for(self, source: dict[str, str], software: str) -> bool:
        """Whether a build from these would make the same release again."""
        return (self.source, self.software) == (source, software)

    def write(self, out: Path) -> None:
        """The caller holds the output folder's lock."""
        for draft in out.glob(f".draft-*-{RECEIPT}"):
            draft.unlink()
        if self != Receipt.read(out):
            write_text(out / RECEIPT, json.dumps(asdict(self), indent=1) + "\n")


def pin(release: Path) -> str:
    return sha256((release / CHECKSUMS).read_bytes())

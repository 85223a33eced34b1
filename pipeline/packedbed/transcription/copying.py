"""Give a user their own copy of the transcriptions."""

import os
import shutil
from pathlib import Path

from packedbed.errors import PackedbedError
from packedbed.paths import BUNDLED_REPORTS, EXAMPLES
from packedbed.transcription.metadata import check_report_id


def init(source: str | os.PathLike[str], study: str | None = None) -> list[Path]:
    """Write each report's folder that `source` lacks, and the example study under a new name."""
    source = Path(source).expanduser()
    originals = {folder.name: folder for folder in sorted(BUNDLED_REPORTS.glob("*/"))}
    if study is not None:
        check_report_id(study)
        if study in originals or (source / study).exists():
            raise PackedbedError(f"{source / study}: that name is taken; choose another")
        originals[study] = EXAMPLES / "synthetic_study"
    wanted = {source / name: folder for name, folder in originals.items()}
    written = [target for target in wanted if not target.exists()]
    if not written:
        raise PackedbedError(f"{source} holds the transcriptions already; nothing was written")
    for target in written:
        target.mkdir(parents=True)
        # File by file, so that the copy is writable even where the package is not.
        for file in wanted[target].iterdir():
            shutil.copyfile(file, target / file.name)
    return written

"""Give a user their own copy of the transcriptions."""

import os
import shutil
from pathlib import Path

from packedbed.errors import PackedbedError, UsageError
from packedbed.paths import BUNDLED_REPORTS, EXAMPLES
from packedbed.transcription.metadata import check_report_id


def init(
    source: str | os.PathLike[str], study: str | None = None, *, alone: bool = False
) -> list[Path]:
    """Copy the transcriptions to a folder, to correct them or to add a study.

    Each copy records the release that it comes from, so that later corrections still reach it.
    Nothing is overwritten.

    Parameters
    ----------
    source : str or path
        The folder to write. It gets each report that it lacks.
    study : str, optional
        Also write a synthetic study of this name, to edit into your own.
    alone : bool
        Write only the study. `build` then takes the bundled reports.

    Returns
    -------
    list of Path
        The folders written.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in init(folder, study="my_column", alone=True)]
    ['my_column']
    """
    source = Path(source).expanduser()
    if alone and study is None:
        raise UsageError("only a study can be written alone; name one with --study")
    originals = {folder.name: folder for folder in sorted(BUNDLED_REPORTS.glob("*/"))}
    if study is not None:
        check_report_id(study)
        if study in originals or (source / study).exists():
            raise PackedbedError(f"{source / study}: that name is taken; choose another")
        originals = ({} if alone else originals) | {study: EXAMPLES / "synthetic_study"}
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

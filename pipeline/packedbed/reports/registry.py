"""The five reports, and where to find them and any added studies in a source folder."""

from pathlib import Path

from packedbed.errors import PackedbedError
from packedbed.paths import BUNDLED_REPORTS
from packedbed.reports import absorption, beads, extraction, irrigated, naphthalene
from packedbed.transcription.metadata import METADATA_FILE

REPORTS = {
    "absorption": absorption.REPORT,
    "extraction": extraction.REPORT,
    "irrigated": irrigated.REPORT,
    "naphthalene": naphthalene.REPORT,
    "beads": beads.REPORT,
}


def reports_folder(source: Path) -> Path:
    """The folder with the five reports: `source`, unless that holds added studies alone."""
    if not source.is_dir():
        raise PackedbedError(f"{source}: there is no such folder of transcriptions")
    if (source / METADATA_FILE).exists():
        raise PackedbedError(f"{source} is one report's folder; give the folder above it")
    missing = [report for report in REPORTS if not (source / report).is_dir()]
    if not missing:
        return source
    if len(missing) == len(REPORTS) and study_folders(source):
        return BUNDLED_REPORTS
    raise PackedbedError(
        f"{source} has no folder for {', '.join(missing)}. "
        "`packedbed init DIR` writes a complete copy of the transcriptions"
    )


def study_folders(source: Path) -> list[Path]:
    """The other folders that hold data; one that lacks its metadata is a fault, not a gap."""
    return sorted(
        folder
        for folder in source.iterdir()
        if folder.name not in REPORTS
        and not folder.name.startswith((".", "_"))
        and any(any(folder.glob(pattern)) for pattern in (METADATA_FILE, "*.csv"))
    )

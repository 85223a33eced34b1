"""How an output folder and its service stand, for a person or a monitor."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import dagster as dg

from packedbed.assets.automation import recent_builds
from packedbed.assets.inputs import SourceFolder, software_digest
from packedbed.assets.receipt import RECEIPT, Receipt
from packedbed.assets.steps.failures import failure_of
from packedbed.errors import Fault, PackedbedError
from packedbed.presentation.blocks import Block, Paragraph, Presentable, Table
from packedbed.presentation.values import counted
from packedbed.release.storage.layout import INDEX, folder_versions, hash_faults, read_index
from packedbed.service.home import has_history, history, service_state
from packedbed.settings import ServiceSettings, home_folder
from packedbed.site.addresses import FRONT_PAGE
from packedbed.site.folder import site_faults

_Folder = str | os.PathLike[str] | None
_OUTCOMES = {dg.DagsterRunStatus.SUCCESS: "succeeded", dg.DagsterRunStatus.CANCELED: "was stopped"}


@dataclass(frozen=True)
class LastBuild:
    """`outcome` is "succeeded", "failed" or "was stopped", and `ended` is a time in UTC."""

    outcome: str
    ended: str
    faults: list[Fault]


@dataclass(frozen=True, repr=False)
class Status(Presentable):
    """What `status` finds. `ok` means that `attention` is empty."""

    ok: bool
    published: str | None
    source_changed: bool | None
    last_build: LastBuild | None
    building: bool
    service: str
    attention: list[str]

    def _blocks(self) -> Iterator[Block]:
        last = self.last_build
        source = {
            None: "not known to be published",
            True: "changed since",
            False: "unchanged since",
        }
        rows = {
            "published": self.published or "nothing",
            "source": source[self.source_changed],
            "last build": f"{last.outcome} at {last.ended}" if last else "none on record",
            "service": self.service + (", and building" if self.building else ""),
        }
        yield Table(["", ""], rows.items())
        yield Paragraph()
        yield Paragraph("Needs attention:" if self.attention else "Nothing needs attention.")
        yield from (Paragraph(line, "    ", "  - ") for line in self.attention)


def status(source: _Folder = None, out: _Folder = None, home: _Folder = None) -> Status:
    """Say what is published, whether the source has changed since, and how the last build ended.

    Nothing is built. The defaults are those of `packedbed serve`, its environment included.

    Parameters
    ----------
    source : path, optional
        The folder of transcriptions.
    out : path, optional
        The folder of releases.
    home : path, optional
        The folder of Dagster's run history. `packedbed build` keeps none, so without it the last
        build on record is the one that made the newest release.

    Returns
    -------
    Status
        `published` is the newest version. `source_changed` is None if no build has left a record.
        `service` is "running", "stopped" or "died". `attention` has a sentence for each thing
        that is wrong, and `ok` says that there is none.

    Examples
    --------
    >>> found = status(out="no-such-folder", home="no-such-folder")
    >>> found.ok, found.published
    (False, None)
    """
    settings, home = ServiceSettings.from_environment(source=source, out=out), home_folder(home)
    folder, out = SourceFolder(Path(settings.source)), Path(settings.out)
    receipt, service = Receipt.read(out), service_state(home)
    digests = folder.digests()
    changed = [part for part in digests if receipt and digests[part] != receipt.source.get(part)]
    attention = [*_source_troubles(folder, out, receipt, changed), *_output_troubles(out, receipt)]
    try:
        last, building = _last_build(home, out, receipt)
    except PackedbedError as error:
        last, building = None, False
        attention.append(str(error))
    if last and last.outcome == "failed":
        attention += [f"The last build failed: {fault}" for fault in last.faults]
    if service == "died":
        attention.append("The service has died. Start `packedbed serve` again.")
    return Status(
        ok=not attention,
        published=next(reversed(folder_versions(out)), None),
        source_changed=bool(changed) if receipt else None,
        last_build=last,
        building=building and service != "died",
        service=service,
        attention=attention,
    )


def _source_troubles(
    source: SourceFolder, out: Path, receipt: Receipt | None, changed: list[str]
) -> Iterator[str]:
    try:
        source.check()
    except PackedbedError as error:
        yield str(error)
    if not folder_versions(out):
        yield f"Nothing is published in {out}."
    elif not receipt:
        yield f"{out} has no record of what its newest release was built from. A build leaves one."
    elif changed:
        yield f"Changes to {', '.join(changed)} are not published."
    elif receipt.software != software_digest():
        yield "packedbed or its libraries have changed since the last build. Build again."


def _output_troubles(out: Path, receipt: Receipt | None) -> Iterator[str]:
    versions, listed = folder_versions(out), read_index(out)
    for version in versions:
        if faults := [*hash_faults(out / version)]:
            remedy = (
                "A build repairs it"
                if receipt and version == receipt.version
                else "Restore its folder from a copy, or move the folder away"
            )
            yield f"Release {version} is damaged: {faults[0]}. {remedy}."
    if versions != [*listed]:
        yield f"{out / INDEX} does not list the releases that are there. A build mends it."
    if receipt and receipt.site is None and (out / FRONT_PAGE).exists():
        yield f"The site has not been rendered for release {receipt.version}. A build does that."
    elif receipt and receipt.site is not None and (faults := site_faults(out)):
        yield f"The site has {counted(len(faults), 'fault')}: {faults[0]}. A build repairs it."


def _last_build(home: Path, out: Path, receipt: Receipt | None) -> tuple[LastBuild | None, bool]:
    """The later of the service's last build and the receipt's, and whether one is under way."""
    noted = (out / RECEIPT).stat().st_mtime if receipt else 0.0
    last = LastBuild("succeeded", _time(noted), []) if receipt else None
    if not has_history(home):
        return last, False
    with history(home) as instance:
        builds = recent_builds(instance, str(out))
        ended = next((build for build in builds if build.dagster_run.is_finished), None)
        if ended and (end := ended.end_time or ended.update_timestamp.timestamp()) >= noted:
            run = ended.dagster_run
            faults = failure_of(instance, run.run_id).faults if run.is_failure else []
            outcome = _OUTCOMES.get(run.status, "failed")
            last = LastBuild(outcome, _time(end), faults if outcome == "failed" else [])
    return last, not all(build.dagster_run.is_finished for build in builds)


def _time(timestamp: float) -> str:
    return datetime.fromtimestamp(timestamp, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")

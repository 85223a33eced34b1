"""The assets that write to the output folder: the release and the site."""

from dataclasses import replace
from pathlib import Path

import dagster as dg

from packedbed.assets.collection import DATASET, JOINED_TABLES
from packedbed.assets.inputs import code_is_as_loaded, software_digest
from packedbed.assets.receipt import RECEIPT, SOURCE_MARK, Receipt, pin
from packedbed.assets.run import site_failure, update_site
from packedbed.assets.steps.failures import SupersededError
from packedbed.assets.steps.step import Step, spec, step
from packedbed.errors import PackedbedError
from packedbed.presentation.values import plain
from packedbed.release.publish import publish
from packedbed.release.storage.staging import locked
from packedbed.release.store import versions

RELEASE, SITE, _GROUP = "release", "site", "publishing"
_VERSIONED = "The versioned release, in the output folder."
_PAGES = "Static pages for the newest release, with downloads for every version."


@step(RELEASE, [spec(RELEASE, _VERSIONED, _GROUP, [DATASET, *JOINED_TABLES], "parquet", "json")])
def release(run: Step) -> None:
    """Publish what the source holds at this moment, or nothing.

    A run may select this asset alone, so the stored dataset may be old, or have failed a check.
    """
    dataset, out = run.load(DATASET), Path(run.folders.out)
    run.source.check()
    source, software = run.source.digests(), software_digest()
    if changed := run.outdated(source):
        raise SupersededError(
            f"nothing was published: {' and '.join(changed)} changed after the dataset was "
            "begun. Build again, or materialize `release` with its upstream"
        )
    publication = publish(dataset, out)
    notes = [*dict.fromkeys(run.store.warnings)]
    if run.source.path.is_absolute():
        notes = [note.replace(str(run.source.path), SOURCE_MARK) for note in notes]
    receipt = Receipt(source, software, publication.version, pin(publication.folder), notes)
    _leave_receipt(receipt, out)
    run.give(
        RELEASE,
        plain(publication),
        publication.version,
        version=publication.version,
        is_new=publication.is_new,
        summary=publication.summary,
        path=dg.MetadataValue.path(publication.folder.resolve()),
    )


@step(SITE, [spec(SITE, _PAGES, _GROUP, [RELEASE], "python", "html")])
def site(run: Step) -> None:
    """Render what is out of date."""
    out = Path(run.folders.out)
    newest = versions(out)[-1]
    try:
        front_page = update_site(out, run.folders.base_url).resolve()
    except (PackedbedError, OSError) as error:
        raise PackedbedError(site_failure(newest, str(error))) from error
    run.give(SITE, str(front_page), path=dg.MetadataValue.path(front_page))


def _leave_receipt(receipt: Receipt, out: Path) -> None:
    with locked(out):
        if not code_is_as_loaded():
            (out / RECEIPT).unlink(missing_ok=True)
            return
        former = Receipt.read(out)
        has_site = former and (former.version, former.software) == (
            receipt.version,
            receipt.software,
        )
        replace(receipt, site=former.site if former and has_site else None).write(out)

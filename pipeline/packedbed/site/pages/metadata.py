"""The schema.org description by which search engines find the dataset."""

from typing import Any
from urllib.parse import quote

from packedbed.release.contents import notices
from packedbed.release.storage.layout import table_path
from packedbed.release.store import Release
from packedbed.site import addresses
from packedbed.site.versions import CSV_ZIP, RELEASE_ZIP, WORKBOOK

SUMMARY = (
    "Péclet numbers, mass transfer and holdup in packed columns, from reports of around 1960: "
    "every table transcribed, its arithmetic redone, and its correlations refitted with intervals."
)
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_PARQUET = "application/vnd.apache.parquet"


def citation(release: Release, base_url: str) -> str:
    return f"{notices.citation(release.version, release.reports)} {base_url}".strip()


def dataset_metadata(release: Release, base_url: str) -> dict[str, Any]:
    """Without a base URL, addresses are relative to the front page."""
    version = release.version
    downloads = [
        ("The whole release", "application/zip", addresses.bundle(version, RELEASE_ZIP)),
        ("Every table as CSV", "application/zip", addresses.bundle(version, CSV_ZIP)),
        ("The tables in one workbook", _XLSX, addresses.bundle(version, WORKBOOK)),
        ("Péclet numbers", "text/csv", addresses.csv_file(version, "peclet")),
        ("Péclet numbers", _PARQUET, f"{version}/{table_path('peclet')}"),
    ]
    return {
        "@context": "https://schema.org",
        "@type": "Dataset",
        "name": notices.TITLE,
        "description": " ".join([SUMMARY, *notices.provenance(release.reports)]),
        "version": version,
        **({"url": base_url} if base_url else {}),
        **_terms(release),
        "creditText": citation(release, base_url),
        "isAccessibleForFree": True,
        "creator": {"@type": "Organization", "name": notices.AUTHOR},
        "keywords": ["packed column", "axial dispersion", "Péclet number", "mass transfer"],
        "variableMeasured": ["Péclet number", "mass-transfer factor j_D", "solubility", "holdup"],
        "citation": [notices.reference(report) for report in release.reports.values()],
        "distribution": [
            {
                "@type": "DataDownload",
                "name": name,
                "encodingFormat": kind,
                "contentUrl": base_url + quote(path),
            }
            for name, kind, path in downloads
        ],
    }


def _terms(release: Release) -> dict[str, Any]:
    """Our licence does not cover an added study, which is a part with its own."""
    if not (studies := notices.studies(release.reports)):
        return {"license": notices.LICENCE_URL}
    return {
        "usageInfo": {"@type": "CreativeWork", "text": " ".join(notices.licence(release.reports))},
        "hasPart": [
            {
                "@type": "Dataset",
                "name": study["title"],
                "description": f"{study['summary']} {notices.provenance_of(study)}",
                "creator": [{"@type": "Person", "name": n} for n in notices.author_names(study)],
                "license": {"@type": "CreativeWork", "name": notices.licence_of(study)},
            }
            for study in studies.values()
        ],
    }

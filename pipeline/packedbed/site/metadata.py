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


def dataset_metadata(release: Release) -> dict[str, Any]:
    """Addresses are relative to the front page, as the site does not know its host."""
    version = release.version
    downloads = [
        ("The whole release", "application/zip", addresses.bundle(version, RELEASE_ZIP)),
        ("Every table as CSV", "application/zip", addresses.bundle(version, CSV_ZIP)),
        ("Every table in one workbook", _XLSX, addresses.bundle(version, WORKBOOK)),
        ("Péclet numbers", "text/csv", addresses.csv_file(version, "peclet")),
        ("Péclet numbers", _PARQUET, f"{version}/{table_path('peclet')}"),
    ]
    return {
        "@context": "https://schema.org",
        "@type": "Dataset",
        "name": notices.TITLE,
        "description": f"{SUMMARY} {notices.PROVENANCE}",
        "version": version,
        "license": notices.LICENCE_URL,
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
                "contentUrl": quote(path),
            }
            for name, kind, path in downloads
        ],
    }

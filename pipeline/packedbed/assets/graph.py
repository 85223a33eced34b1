"""The whole graph."""

from packedbed.assets.publishing import join_reports, release, site
from packedbed.assets.reports import report_assets
from packedbed.assets.studies import added_studies
from packedbed.reports.registry import REPORTS

JOB_NAME = "build"
ASSETS = [
    *(asset for report in REPORTS for asset in report_assets(report)),
    added_studies,
    join_reports,
    release,
    site,
]

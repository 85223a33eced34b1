"""The five reports."""

from packedbed.reports import absorption, beads, extraction, irrigated, naphthalene

REPORTS = {
    "absorption": absorption.REPORT,
    "extraction": extraction.REPORT,
    "irrigated": irrigated.REPORT,
    "naphthalene": naphthalene.REPORT,
    "beads": beads.REPORT,
}

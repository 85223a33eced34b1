"""Robinson's step responses of helium and ethylene in fine glass beads."""

from packedbed.reports.beads import checks, claims, models, recompute
from packedbed.reports.shape import Report

REPORT = Report(recompute.recompute, checks.checks, models.correlations, claims.claims)

"""DeMaria and White's gas mixing in irrigated Raschig rings."""

from packedbed.reports.irrigated import checks, claims, models, recompute
from packedbed.reports.shape import Report

REPORT = Report(recompute.recompute, checks.checks, models.correlations, claims.claims)

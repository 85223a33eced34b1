"""Jacques, Cotter and Vermeulen (1959): axial mixing in packed liquid-liquid extraction columns."""

from packedbed.reports.extraction.checks import checks
from packedbed.reports.extraction.claims import claims
from packedbed.reports.extraction.models import correlations
from packedbed.reports.extraction.recompute import recompute
from packedbed.reports.shape import Report

REPORT = Report(recompute, checks, correlations, claims)

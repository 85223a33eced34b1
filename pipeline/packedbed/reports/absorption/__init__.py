"""Gas and liquid mixing in a 2-ft absorption column."""

from packedbed.reports.absorption.checks import checks
from packedbed.reports.absorption.claims import claims
from packedbed.reports.absorption.models import correlations
from packedbed.reports.absorption.recompute import recompute
from packedbed.reports.shape import Report

REPORT = Report(recompute, checks, correlations, claims)

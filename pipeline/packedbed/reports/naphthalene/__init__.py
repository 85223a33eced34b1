"""Mass transfer from naphthalene pellets to air and helium at high pressure."""

from packedbed.reports.naphthalene.checks import checks
from packedbed.reports.naphthalene.claims import claims
from packedbed.reports.naphthalene.models import correlations
from packedbed.reports.naphthalene.recompute import recompute
from packedbed.reports.shape import Report

REPORT = Report(recompute, checks, correlations, claims)

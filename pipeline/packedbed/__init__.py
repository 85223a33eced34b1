"""Axial mixing and mass transfer in packed columns: data, audits and fitted correlations."""

"""The comparisons across reports, on synthetic rows whose differences are known."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from packedbed.reports import comparisons


def ring_tables(offset):
    """The 6-mm rings lie `offset` above the 25-mm rings in ln Pe, and fall alike with liquid flux.

    The 50-mm rings fall faster, and must not enter the comparison.
    """
    large = product(["absorption"], (0.025, 0.05), (0.4, 1.5), range(0, 15, 2))
    small = product(["irrigated"], [0.006], [0.03], range(1, 8))
    columns = ["report", "nominal_size_m", "mass_flux_kg_m2_s", "other_mass_flux_kg_m2_s"]
    rows = pd.DataFrame([*large, *small], columns=columns)
    report, size, gas, liquid = (rows[name] for name in columns)
    level = np.where(report == "irrigated", offset, np.log((size / 0.025) ** 0.5 * 0.4 / gas))
    fall = np.where(size > 0.03, 0.15, 0.05)
    noise = np.random.default_rng(1).normal(0, 0.005, len(rows))
    rows = rows.assign(phase="gas", shape="ring", table=report, row=rows.index.astype(str))
    return {"peclet": rows.assign(peclet_nominal=np.exp(level - fall * liquid + noise))}


@pytest.mark.parametrize(("offset", "verdict"), [(0.0, "supported"), (-0.5, "contradicted")])
def test_ring_studies_are_compared_at_their_nearest_conditions(offset, verdict):
    level, slope = comparisons.claims(ring_tables(offset), {})
    assert level.statistic.value == pytest.approx(offset, abs=0.01)
    assert level.verdict == verdict
    assert slope.verdict == "supported"
    assert level.kind == slope.kind == "comparison"
    assert "6 against 25 mm" in level.note


def test_beads_are_set_against_the_literature_equation_marked_unconfirmed():
    # At V·dp/Dm = 9.7 the equation gives 0.73 + 9.7/4.
    rows = [{"V": 9.7, "dp": 0.1, "Dm": 0.1, "D_ratio": 3.155 * x} for x in (1.9, 2.0, 4 / 1.9)]
    no_rings = {"peclet": ring_tables(0.0)["peclet"].iloc[:0]}
    (claim,) = comparisons.claims(no_rings, {"beads_dispersion": SimpleNamespace(rows=rows)})
    assert claim.statistic.value == pytest.approx(np.log(2))
    assert claim.verdict == "contradicted"
    assert "unconfirmed" in claim.note

"""Taking out an inlet curve or an end section. Gamma distributions of one scale add exactly."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import gamma

from packedbed.errors import PackedbedError, UsageError

TIME = np.arange(0, 260, 0.5)
# Three tanks of 5 s ahead of a bed of ten, which is Pe 20 with a mean of 50 s.
END, WHOLE = gamma(3, scale=5), gamma(13, scale=5)


@pytest.mark.parametrize("response", ["pdf", "cdf", "sf"])
@pytest.mark.parametrize("way", ["inlet", "end_section", "moments"])
def test_the_bed_is_left(reduce, response, way):
    end = 3 + 40 * getattr(END, response)(TIME)
    keywords = {
        "inlet": {"inlet": end},
        "end_section": {"end_section": (TIME[:240], end[:240])},
        "moments": {"end_mean": 15, "end_variance": 75},
    }[way]
    result = reduce(TIME, getattr(WHOLE, response)(TIME), model="tanks", **keywords)
    assert (result.peclet, result.mean_time) == approx((20, 50), rel=2e-3)
    assert [x.peclet for x in result.methods.values()] == approx([20] * 3, rel=0.01)
    assert result.warnings == []


def test_an_end_section_is_one_tank_unless_its_variance_is_given(reduce):
    result = reduce(TIME, gamma(11, scale=5).pdf(TIME), model="tanks", end_mean=5)
    assert result.peclet == approx(20, rel=2e-3)


def test_with_an_inlet_column_a_clock_needs_no_injection_time(command, write):
    noise = np.random.default_rng(0).normal(0, 5e-5, (2, TIME.size))
    inlet, outlet = END.pdf(TIME - 30) + noise[0], WHOLE.pdf(TIME - 30) + noise[1]
    path = write("time,inlet,outlet", 1.8e9 + TIME, inlet, outlet)
    result = command("reduce", path, "--inlet", "inlet", "--model", "tanks", "--json").json
    assert (result["peclet"], result["warnings"]) == (approx(20, rel=0.01), [])
    assert "may be the inlet curve" in command("reduce", path).err


def test_an_end_section_from_its_own_file(command, write):
    whole = write("t (s),c", TIME, WHOLE.cdf(TIME))
    end = write("t (s),c", TIME, END.pdf(TIME), name="empty.csv")
    result = command("reduce", whole, "--end-section", end, "--model", "tanks", "--json").json
    assert result["peclet"] == approx(20, rel=2e-3)
    end = write("t (min),c", TIME / 60, END.pdf(TIME), name="empty.csv")
    result = command("reduce", whole, "--end-section", end, "--model", "tanks", "--json").json
    assert result["peclet"] == approx(20, rel=2e-3)
    end = write("t,c", TIME / 60, END.pdf(TIME), name="empty.csv")
    assert "unit of time" in command("reduce", whole, "--end-section", end).err


def test_impossible_end_effects_are_refused(reduce):
    with pytest.raises(PackedbedError, match=r"inlet: .*flat"):
        reduce(TIME, WHOLE.pdf(TIME), inlet=np.ones_like(TIME))
    with pytest.raises(PackedbedError):
        reduce(TIME, END.pdf(TIME), inlet=WHOLE.pdf(TIME))
    with pytest.raises(UsageError, match="only one"):
        reduce(TIME, WHOLE.pdf(TIME), inlet=END.pdf(TIME), end_mean=3)


BED = gamma(10, scale=5)


@pytest.mark.parametrize("duration", [2, 30, 120])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_injection_of_any_length(reduce, duration, sign):
    signal = 9 + sign * (BED.cdf(TIME) - BED.cdf(TIME - duration))
    result = reduce(TIME, signal, model="tanks", duration=duration)
    assert (result.input, result.duration, result.warnings) == ("pulse", duration, [])
    assert (result.peclet, result.mean_time) == approx((20, 50), rel=1e-4)
    assert result.methods["moments"].peclet == approx(20, rel=0.01)


@pytest.mark.parametrize("duration", [200, 250, 1000])
def test_a_record_that_ends_before_the_injection_has_passed(reduce, duration):
    result = reduce(
        TIME, BED.cdf(TIME) - BED.cdf(TIME - duration), model="tanks", duration=duration
    )
    assert (result.peclet, result.mean_time) == approx((20, 50), rel=1e-3)


def test_a_wrong_duration_is_put_right(reduce):
    result = reduce(TIME, BED.cdf(TIME) - BED.cdf(TIME - 120), model="tanks", duration=90)
    assert "--duration 120 gives Pe 20" in str(result.warnings)
    with pytest.raises(PackedbedError, match="Check its unit"):
        reduce(TIME, BED.pdf(TIME), duration=600)


def test_a_lag_behind_a_measured_inlet_is_a_dead_time(reduce):
    result = reduce(TIME, WHOLE.pdf(TIME - 40), inlet=END.pdf(TIME), model="tanks")
    assert "--dead-time 40 gives Pe 20" in str(result.warnings)


def test_a_late_injection_is_named_although_a_stagnant_zone_fits_better(reduce):
    said = str(reduce(TIME, gamma(2.2, scale=12).pdf(TIME - 40)).warnings)
    assert "time zero came before the injection" in said
    assert "does not settle which" in said


def test_a_long_injection_through_an_end_section(reduce):
    signal = WHOLE.cdf(TIME) - WHOLE.cdf(TIME - 40)
    for section in {"end_mean": 15, "end_variance": 75}, {"end_section": (TIME, END.cdf(TIME))}:
        result = reduce(TIME, signal, model="tanks", duration=40, **section)
        assert (result.peclet, result.mean_time) == approx((20, 50), rel=2e-3)
    with pytest.raises(UsageError, match="already has that length"):
        reduce(TIME, signal, duration=40, inlet=END.cdf(TIME) - END.cdf(TIME - 40))


@pytest.mark.parametrize("response", ["pdf", "cdf"])
def test_intervals_allow_for_the_noise_of_a_measured_inlet(reduce, response):
    time, random = TIME[::4], np.random.default_rng(0)
    end, whole = (getattr(section, response)(time) for section in (END, WHOLE))
    results = [
        reduce(
            time,
            whole / whole.max() + random.normal(0, 0.002, time.size),
            inlet=end / end.max() + random.normal(0, 0.02, time.size),
            model="tanks",
        )
        for _ in range(30)
    ]
    assert sum(x.low < 20 < x.high for x in results) >= 27
    scatter = np.std([x.peclet for x in results])
    assert np.median([x.high - x.low for x in results]) < 1.7 * 2 * 1.96 * scatter

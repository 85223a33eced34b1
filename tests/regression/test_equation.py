import math

import pytest

from packedbed.errors import PackedbedError
from packedbed.regression.display.latex import latex
from packedbed.regression.equation import parse


def test_arithmetic_follows_the_usual_precedence():
    value = parse("-x**2 + 6/2/3 - sqrt(16) * log10(100) + log(exp(2))")({"x": 3.0})
    assert value == pytest.approx(-9 + 1 - 8 + 2)


def test_derivatives_match_the_closed_forms():
    gradient = parse("a * x**b").gradient({"a": 2.0, "b": 0.7, "x": 5.0}, ["a", "b"])
    assert gradient == pytest.approx([5**0.7, 2 * 5**0.7 * math.log(5)], rel=1e-14)


def test_a_power_of_zero_has_zero_derivatives():
    values = {"a": 2.0, "b": 0.7, "x": 0.0}
    assert parse("1 / (1 + a * x**b)").gradient(values, ["a", "b"]).tolist() == [0, 0]


def test_a_tower_of_powers_overflows_at_once():
    assert parse("9**9**9**9")({}) == math.inf


@pytest.mark.parametrize(
    "text",
    [
        *("open('x')", "a.real", "a[0]", "lambda: 1", "'text'", "a if b else c", "a ^ 2", "2j"),
        *("exp(a, b)", "exp(x=a)", "exp(*a)", "", "a +", "a\0", "1e999", "9" * 400),
        *("-" * 900 + "a", "(" * 400 + "a" + ")" * 400, "a+" * 600 + "a"),
    ],
    ids=lambda text: repr(text[:14]),
)
def test_anything_but_bounded_arithmetic_is_refused(text):
    with pytest.raises(PackedbedError, match="equation"):
        parse(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a - (b - c)", r"a - \left(b - c\right)"),
        ("(a**b)**c", r"\left(a^{b}\right)^{c}"),
        ("(-a)**2", r"\left(-a\right)^{2}"),
        ("a * -b", r"a \, \left(-b\right)"),
        ("(D/Dt)**c", r"\left(\frac{D}{\mathrm{Dt}}\right)^{c}"),
        ("gamma + 3.4e-6*mu_w", r"\gamma + 3.4 \times 10^{-6} \, \mu_{w}"),
        ("log(x) * sqrt(2)", r"\ln\left(x\right) \, \sqrt{2}"),
    ],
)
def test_typesetting_keeps_the_meaning(text, expected):
    assert latex(text) == expected


@pytest.mark.parametrize(
    ("exponent", "typeset"),
    [
        ("-(b - c*D/T) * D*L/m", r"-\left(b - c \, D / T\right) \, D \, L / m"),
        ("a/b*c", r"\left(a / b\right) \, c"),
        ("a/(b*c)", r"a / \left(b \, c\right)"),
        ("a - -b/c", r"a - \left(-b / c\right)"),
    ],
)
def test_an_exponent_divides_with_a_slash_that_has_one_reading(exponent, typeset):
    assert latex(f"10**({exponent})") == f"10^{{{typeset}}}"


def test_expm1_keeps_its_digits_near_zero():
    equation, at = parse("expm1(-a * x)"), {"a": 1e-12, "x": 3.0}
    assert equation(at) == pytest.approx(-3e-12 + 4.5e-24, rel=1e-14, abs=0)
    assert equation.gradient(at, ["a"]) == pytest.approx([-3 * (1 - 3e-12)], rel=1e-14)
    assert latex("a * expm1(x)") == r"a \, \left(\exp\left(x\right) - 1\right)"

import math
import operator

import pytest

from packedbed.auditing.comparison import Check, Role, disagreements, same
from packedbed.auditing.diagnosis import Arithmetic
from packedbed.auditing.effect import effect
from packedbed.tabular.cell import Cell, Status, parse_number

STEP = Check("step", "a step", Role.RESULT)
OTHER = Check("other", "another step", Role.RESULT)


def cell(name, text):
    number = parse_number(text)._asdict() if text else {}
    return Cell("r", "t", "1", name, "", text, text, Status.CLEAN, **number)


def test_the_tolerance_is_rounding_plus_the_slide_rule():
    step = STEP.compare(cell("c", "6.0"), operator.mul, cell("a", "2.0"), cell("b", "3.00"))
    assert step.tolerance == pytest.approx(0.05 + math.hypot(0.05 * 3, 0.005 * 2) + 0.005 * 6)


def test_an_exact_input_adds_no_tolerance():
    assert STEP.compare(cell("b", "3.3"), same, cell("a", "3")).agrees
    assert not STEP.compare(cell("b", "3.3"), same, cell("a", "3").exact()).agrees


def test_a_lost_input_gives_no_comparison():
    assert STEP.compare(cell("b", "1"), same, cell("a", "")) is None


def test_inputs_that_allow_no_result_disagree():
    assert not STEP.compare(cell("b", "1"), math.log, cell("a", "-1.0")).agrees


@pytest.mark.parametrize(("printed", "agrees"), [("9.00", True), ("2.00", True), ("1.90", False)])
def test_a_lower_bound_is_reported_as_itself_and_fails_only_from_below(printed, agrees):
    bound = Check("least", "a bound", Role.SCATTER, is_lower_bound=True)
    step = bound.compare(cell("b", printed), same, cell("a", "2.00"))
    assert (step.recomputed, step.agrees) == (2.0, agrees)


def chain(middle, last):
    a, b, c = cell("a", "1.000"), cell("b", middle), cell("c", last)
    steps = [STEP.compare(b, lambda x: 2 * x, a), STEP.compare(c, lambda x: 2 * x, b)]
    return [step.printed.column for step in disagreements(steps)]


def test_one_slip_gives_one_finding():
    assert chain("2.000", "4.000") == []
    assert chain("2.500", "5.000") == ["b"]  # carried forward
    assert chain("2.500", "4.000") == ["b"]  # only misprinted
    assert chain("2.500", "7.000") == ["b", "c"]


def test_a_wrong_number_that_the_author_used_excuses_nothing():
    a, b = cell("a", "1.000"), cell("b", "2.500")
    steps = [
        STEP.compare(b, lambda x: 2 * x, a),
        STEP.compare(cell("c", "5.000"), lambda x: 2 * x, b),
        STEP.compare(cell("d", "6.000"), lambda x: 3 * x, b),
    ]
    assert [step.printed.column for step in disagreements(steps)] == ["b", "d"]


def test_two_cells_that_contradict_each_other_do_not_excuse_each_other():
    a, b = cell("a", "1.00"), cell("b", "2.00")
    assert len(disagreements([STEP.compare(a, same, b), STEP.compare(b, same, a)])) == 1


@pytest.mark.parametrize(
    ("role", "is_used", "printed", "expected"),
    [
        (Role.RESULT, True, "1.100", "major"),
        (Role.RESULT, False, "1.100", "moderate"),
        (Role.RESULT, True, "1.030", "moderate"),
        (Role.RESULT, True, "1.010", "minor"),
        (Role.RESULT, True, "1.1", "minor"),
        (Role.WORKING, True, "1.100", "major"),
        (Role.WORKING, False, "1.100", "moderate"),
        (Role.WORKING, False, "1.030", "minor"),
        (Role.EQUATION, False, "1.100", "major"),
        (Role.FITTED, False, "1.100", "major"),
        (Role.SCATTER, True, "2.000", "minor"),
    ],
)
def test_effect(role, is_used, printed, expected):
    step = Check("step", "", role).compare(cell("b", printed), same, cell("a", "1.0000"))
    errors = Arithmetic([step]).diagnose(step).errors
    assert effect(step, errors, [step.cell.place] if is_used else []) == expected


def diagnosed(a, b, c):
    """The first disagreement in the chain b = 2a, c = 3b."""
    a, b, c = cell("a", a), cell("b", b), cell("c", c)
    steps = [STEP.compare(b, lambda x: 2 * x, a), OTHER.compare(c, lambda x: 3 * x, b)]
    found = Arithmetic(steps).diagnose(disagreements(steps)[0])
    misread = {cell.column: reading for cell, reading in found.misreadings}
    return "".join(sorted(column for *_, column in found.cells)), misread


@pytest.mark.parametrize(
    ("readings", "in_doubt", "misread"),
    [
        (("1.234", "2.968", "7.404"), "b", {"b": "2.468"}),  # c shows what b was
        (("1.234", "2.648", "7.404"), "b", {}),  # two digits change places
        (("1.734", "2.468", "7.404"), "abc", {"a": "1.234"}),
        (("1.234", "2.968", "8.904"), "abc", {}),  # c shows that b was used as read
    ],
)
def test_the_cells_in_doubt_and_the_misread_digit(readings, in_doubt, misread):
    assert diagnosed(*readings) == (in_doubt, misread)


def test_a_constant_that_other_rows_bear_out_is_not_in_doubt():
    factor = cell("k", "2.00")
    steps = [
        STEP.compare(cell(f"y{x}", y), operator.mul, factor, cell(f"x{x}", x))
        for x, y in (("1.000", "2.000"), ("3.000", "6.060"))
    ]
    found = Arithmetic(steps).diagnose(steps[1])
    assert [column for *_, column in found.cells] == ["y3.000", "x3.000"]

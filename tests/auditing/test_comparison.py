import math
import operator

import pytest

from packedbed.auditing.comparison import Check, Role, disagreements, same
from packedbed.auditing.effect import effect
from packedbed.tabular.cell import Cell, Status, parse_number

STEP = Check("step", "a step", Role.RESULT)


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
    ("role", "printed", "expected"),
    [
        (Role.RESULT, "1.100", "major"),
        (Role.RESULT, "1.030", "moderate"),
        (Role.RESULT, "1.010", "minor"),
        (Role.RESULT, "1.1", "minor"),
        (Role.WORKING, "1.100", "moderate"),
        (Role.SCATTER, "2.000", "minor"),
    ],
)
def test_effect(role, printed, expected):
    step = Check("step", "", role).compare(cell("b", printed), same, cell("a", "1.0000"))
    assert effect(step) == expected

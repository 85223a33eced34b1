"""An arithmetic expression: checked against a whitelist, evaluated, differentiated, and read
for what its shape says about its parameters and inputs.
"""

import ast
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, cast

import numpy as np

from packedbed.errors import PackedbedError

# Model files come from users, so an equation's size is bounded.
MAX_CHARACTERS = 1000
MAX_DEPTH = 60

# A complex step involves no subtraction, so it can be small enough to leave no truncation error.
_STEP = 1e-60

Values = Mapping[str, Any]


def _power(base: Any, exponent: Any) -> Any:
    # Some versions of NumPy make a complex power of zero NaN.
    return np.where((base == 0) & (np.real(exponent) > 0), 0.0, np.power(base, exponent))


FUNCTIONS = {"exp": np.exp, "expm1": np.expm1, "log": np.log, "log10": np.log10, "sqrt": np.sqrt}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: _power,
    ast.USub: np.negative,
}


@dataclass(frozen=True)
class Equation:
    """The right-hand side of a correlation. `parse` makes one."""

    tree: ast.expr
    names: frozenset[str]

    def __call__(self, values: Values) -> np.ndarray:
        """The value for numbers or arrays, NaN or infinite where the equation has none."""
        with np.errstate(all="ignore"):
            return np.asarray(_evaluate(self.tree, values))

    def is_same(self, other: "Equation") -> bool:
        """Whether the two differ in spaces and needless brackets alone."""
        return ast.dump(self.tree) == ast.dump(other.tree)

    def gradient(self, values: Values, names: Sequence[str]) -> np.ndarray:
        """The derivatives by each of `names`, along a last axis, exact to rounding.

        >>> parse("a * x**2").gradient({"a": 3.0, "x": 2.0}, ["a", "x"]).round(12)
        array([ 4., 12.])
        """
        stepped = [self({**values, name: values[name] + _STEP * 1j}).imag for name in names]
        with np.errstate(over="ignore"):
            return np.stack(stepped, axis=-1) / _STEP


@lru_cache(maxsize=256)
def parse(text: str) -> Equation:
    """Read an equation, refusing anything but plain arithmetic."""
    if len(text) > MAX_CHARACTERS:
        raise PackedbedError(f"the equation is longer than {MAX_CHARACTERS} characters")
    try:
        tree = ast.parse(text.strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise PackedbedError(f"the equation {text!r} is not an arithmetic expression") from None
    return Equation(tree, frozenset(names_in(tree)))


def names_in(node: ast.expr, depth: int = 0) -> Iterator[str]:
    """Every use of a name in an expression."""
    if depth > MAX_DEPTH:
        raise PackedbedError(f"the equation is nested more than {MAX_DEPTH} deep")
    if isinstance(node, ast.Name):
        yield node.id
    for operand in operands(node):
        yield from names_in(operand, depth + 1)


def operands(node: ast.expr) -> list[ast.expr]:
    """What a node works on. This is the whitelist: any other kind of node is an error."""
    match node:
        case ast.Name():
            return []
        case ast.Constant(int(value) | float(value)) if value < 1e308:
            return []
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            return [left, right]
        case ast.UnaryOp(ast.USub(), operand):
            return [operand]
        case ast.Call(ast.Name(function), [argument], []) if function in FUNCTIONS:
            return [argument]
    raise PackedbedError(
        f"an equation may hold only numbers, names, + - * / ** and {', '.join(FUNCTIONS)}"
    )


def _evaluate(node: Any, values: Values) -> Any:
    if isinstance(node, ast.Name):
        return values[node.id]
    if isinstance(node, ast.Constant):
        # Floats overflow at once, where Python's integers would grow without end.
        return np.float64(cast(float, node.value))
    function = FUNCTIONS[node.func.id] if hasattr(node, "func") else _OPERATORS[type(node.op)]
    return function(*(_evaluate(operand, values) for operand in operands(node)))


def prefactors(equation: Equation, parameters: Collection[str]) -> set[str]:
    """The parameters that only scale the whole equation, or a power with a fitted exponent.

    It is their logarithm that enters a logarithmic fit linearly, or nearly so.

    >>> from packedbed.regression.equation import parse
    >>> prefactors(parse("1 / (1 + a * X**b)"), ["a", "b"])
    {'a'}
    >>> prefactors(parse("(a - b*G) * 10**(-c*L)"), ["a", "b", "c"])
    set()
    """
    uses = Counter(names_in(equation.tree))
    found = set()
    for node in _nodes(equation.tree):
        factors = _factors(node)
        if node is equation.tree or any(_has_fitted_exponent(f, parameters) for f in factors):
            found |= {factor.id for factor in factors if isinstance(factor, ast.Name)}
    return {name for name in found if name in parameters and uses[name] == 1}


def sole_group(equation: Equation, inputs: Collection[str], parameters: Collection[str]) -> str:
    """The one combination through which several inputs all enter the equation, if there is one.

    >>> from packedbed.regression.equation import parse
    >>> sole_group(parse("a * (Ud / Uc**2)**b"), ["Ud", "Uc"], ["a", "b"])
    'Ud / Uc ** 2'
    """
    uses = [name for name in names_in(equation.tree) if name in inputs]
    for node in _nodes(equation.tree):
        names = list(names_in(node))
        holds_all = len(set(uses)) > 1 and [name for name in names if name in inputs] == uses
        if holds_all and not any(name in parameters for name in names):
            return ast.unparse(node)
    return ""


def denominators(equation: Equation) -> list[str]:
    """Whatever the equation divides by.

    >>> denominators(parse("a * L / (b + L)"))
    ['b + L']
    """
    divisions = (node for node in _nodes(equation.tree) if isinstance(node, ast.BinOp))
    return [ast.unparse(node.right) for node in divisions if isinstance(node.op, ast.Div)]


def _nodes(node: ast.expr) -> Iterator[ast.expr]:
    yield node
    for operand in operands(node):
        yield from _nodes(operand)


def _factors(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div):
        return _factors(node.left) + _factors(node.right)
    return [node]


def _has_fitted_exponent(node: ast.expr, parameters: Collection[str]) -> bool:
    match node:
        case ast.BinOp(_, ast.Pow(), exponent) | ast.Call(ast.Name("exp"), [exponent]):
            return any(name in parameters for name in names_in(exponent))
    return False


def linear_parameters(equation: Equation, parameters: Sequence[str]) -> list[str]:
    """Parameters in which, together, the equation is linear. Earlier ones are preferred.

    >>> linear_parameters(parse("(a - b*G) * 10**(-c*L)"), ["a", "b", "c"])
    ['a', 'b']
    """
    found: list[str] = []
    for name in parameters:
        if _degree(equation.tree, {*found, name}) == 1:
            found.append(name)
    return found


def _degree(node: ast.expr, names: Collection[str]) -> float:
    """The degree of a polynomial in `names`; infinite if the expression is none."""
    degrees = [_degree(operand, names) for operand in operands(node)]
    match node:
        case ast.Name(name):
            return float(name in names)
        case ast.UnaryOp() | ast.BinOp(_, ast.Add() | ast.Sub()):
            return max(degrees)
        case ast.BinOp(_, ast.Mult()):
            return sum(degrees)
        case ast.BinOp(_, ast.Div()) if not degrees[1]:
            return degrees[0]
    return np.inf if any(degrees) else 0.0

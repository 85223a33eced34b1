"""What the shape of an equation says about its parameters and inputs."""

import ast
from collections import Counter
from collections.abc import Collection, Iterator

from packedbed.regression.equation import Equation, names_in, operands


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

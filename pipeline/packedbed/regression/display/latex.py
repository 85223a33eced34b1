"""Typeset an equation."""

import ast
import re
from collections import Counter

from packedbed.regression.equation import parse

_GREEK = re.compile(
    "alpha|beta|gamma|Gamma|delta|Delta|epsilon|eta|theta|kappa|Lambda|mu|nu|pi|rho|sigma|tau"
    "|phi|psi|omega"
)
_FUNCTIONS = {"exp": r"\exp", "log": r"\ln", "log10": r"\log_{10}"}
_SYMBOLS = {"void_fraction": r"\varepsilon"}
# In characters: an equation that is longer overruns a line, and a shorter part needs no name.
_LONG_EQUATION, _LONG_PART = 120, 15
# How tightly a piece binds; a looser one needs brackets inside a tighter one.
_SUM, _NEGATIVE, _QUOTIENT, _PRODUCT, _POWER, _ATOM = range(6)


def latex(equation: str) -> str:
    r"""The LaTeX of an equation, or of a single name.

    >>> print(latex("(a - b*G) * 10**(-c*L)"))
    \left(a - b \, G\right) \cdot 10^{-c \, L}
    """
    return _typeset(parse(equation).tree)[0]


def abbreviated(name: str, equation: str) -> list[tuple[str, str]]:
    """The two sides of an equation; if it is long, of one more for each part that it repeats.

    >>> abbreviated("y", " + ".join(["exp(a * (first + second))"] * 5))
    [('y', 'x_1 + x_1 + x_1 + x_1 + x_1'), ('x_1', 'exp(a * (first + second))')]
    """
    parts: list[tuple[str, str]] = []
    while len(equation) > _LONG_EQUATION or parts:
        tree, symbol = ast.parse(equation.strip(), mode="eval"), f"x_{len(parts) + 1}"
        uses = Counter(
            ast.unparse(n) for n in ast.walk(tree) if isinstance(n, ast.BinOp | ast.Call)
        )
        part = max((text for text, count in uses.items() if count > 1), key=len, default="")
        if len(part) < _LONG_PART or symbol in parse(equation).names:
            break
        equation = ast.unparse(_Naming(part, symbol).visit(tree))
        parts.append((symbol, part))
    return [(name, equation), *parts]


class _Naming(ast.NodeTransformer):
    def __init__(self, part: str, symbol: str) -> None:
        self._part, self._symbol = part, symbol

    def visit(self, node: ast.AST) -> ast.AST:
        is_part = isinstance(node, ast.expr) and ast.unparse(node) == self._part
        return ast.Name(self._symbol) if is_part else self.generic_visit(node)


def _typeset(node: ast.expr, raised: bool = False) -> tuple[str, int]:
    """The LaTeX and how tightly it binds. `raised` is true anywhere inside an exponent."""
    match node:
        case ast.Name(name):
            return _SYMBOLS.get(name) or _symbol(name), _ATOM
        case ast.UnaryOp(_, operand):
            return "-" + _at_least(_QUOTIENT, operand, raised), _NEGATIVE
        case ast.Call(ast.Name(function), [argument]):
            return _call(function, _at_least(_SUM, argument, raised))
        case ast.BinOp(left, ast.Pow(), right):
            return f"{_at_least(_ATOM, left, raised)}^{{{_at_least(_SUM, right, True)}}}", _POWER
        case ast.BinOp(left, ast.Div(), right) if not raised:
            return rf"\frac{{{_typeset(left)[0]}}}{{{_typeset(right)[0]}}}", _PRODUCT
        case ast.BinOp(_, ast.Mult() | ast.Div()):
            return _product(node, raised)
        case ast.BinOp(left, operator, right):
            sign = "+" if isinstance(operator, ast.Add) else "-"
            second = _at_least(_QUOTIENT, right, raised)
            return f"{_at_least(_SUM, left, raised)} {sign} {second}", _SUM
    digits, _, exponent = ast.unparse(node).partition("e")
    if exponent:
        return rf"{digits} \times 10^{{{int(exponent)}}}", _PRODUCT
    return digits, _ATOM


def _call(function: str, argument: str) -> tuple[str, int]:
    if function == "sqrt":
        return rf"\sqrt{{{argument}}}", _POWER
    if function == "expm1":
        return rf"\exp\left({argument}\right) - 1", _SUM
    return rf"{_FUNCTIONS[function]}\left({argument}\right)", _POWER


def _product(node: ast.BinOp, raised: bool) -> tuple[str, int]:
    """A product, or a quotient with a slash, since a stacked one is illegible in an exponent."""
    # a/b c could be read either way, so a slash before another factor is bracketed.
    after_slash = raised and isinstance(getattr(node.left, "op", None), ast.Div)
    first = _at_least(_PRODUCT if after_slash else _NEGATIVE, node.left, raised)
    if isinstance(node.op, ast.Div):
        text, binding = f"{first} / {_at_least(_POWER, node.right, raised)}", _QUOTIENT
    else:
        second = _at_least(_PRODUCT, node.right, raised)
        sign = r"\cdot" if second[0].isdigit() else r"\,"
        text, binding = f"{first} {sign} {second}", _PRODUCT
    return text, _NEGATIVE if text.startswith("-") else binding


def _at_least(binding: int, node: ast.expr, raised: bool) -> str:
    text, own = _typeset(node, raised)
    return text if own >= binding else rf"\left({text}\right)"


def _symbol(name: str) -> str:
    stem, *subscripts = [_word(word) for word in name.split("_") if word] or [r"\_"]
    return f"{stem}_{{{','.join(subscripts)}}}" if subscripts else stem


def _word(word: str) -> str:
    if _GREEK.fullmatch(word):
        return "\\" + word
    return word if len(word) == 1 else rf"\mathrm{{{word}}}"

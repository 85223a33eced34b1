"""Typeset an equation."""

import ast
import re

from packedbed.regression.equation import parse

_GREEK = re.compile(
    "alpha|beta|gamma|Gamma|delta|Delta|epsilon|eta|theta|kappa|Lambda|mu|nu|pi|rho|sigma|tau"
    "|phi|psi|omega"
)
_FUNCTIONS = {"exp": r"\exp", "log": r"\ln", "log10": r"\log_{10}"}
# How tightly a piece binds; a looser one needs brackets inside a tighter one.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)


def latex(equation: str) -> str:
    r"""The LaTeX of an equation, or of a single name.

    >>> print(latex("(a - b*G) * 10**(-c*L)"))
    \left(a - b \, G\right) \cdot 10^{-c \, L}
    """
    return _typeset(parse(equation).tree)[0]


def _typeset(node: ast.expr) -> tuple[str, int]:
    match node:
        case ast.Name(name):
            return _symbol(name), _ATOM
        case ast.UnaryOp(_, operand):
            return "-" + _at_least(_PRODUCT, operand), _SUM
        case ast.Call(ast.Name("sqrt"), [argument]):
            return rf"\sqrt{{{_at_least(_SUM, argument)}}}", _POWER
        case ast.Call(ast.Name(function), [argument]):
            return rf"{_FUNCTIONS[function]}\left({_at_least(_SUM, argument)}\right)", _POWER
        case ast.BinOp():
            return _operation(node)
    digits, _, exponent = ast.unparse(node).partition("e")
    if exponent:
        return rf"{digits} \times 10^{{{int(exponent)}}}", _PRODUCT
    return digits, _ATOM


def _operation(node: ast.BinOp) -> tuple[str, int]:
    left, right = node.left, node.right
    match node.op:
        case ast.Pow():
            return f"{_at_least(_ATOM, left)}^{{{_at_least(_SUM, right)}}}", _POWER
        case ast.Div():
            return rf"\frac{{{_at_least(_SUM, left)}}}{{{_at_least(_SUM, right)}}}", _PRODUCT
        case ast.Mult():
            # A leading minus needs no brackets, but makes the product bind like a sum.
            binding = _SUM if isinstance(left, ast.UnaryOp) else _PRODUCT
            second = _at_least(_PRODUCT, right)
            sign = r"\cdot" if second[0].isdigit() else r"\,"
            return f"{_at_least(binding, left)} {sign} {second}", binding
    sign = "+" if isinstance(node.op, ast.Add) else "-"
    return f"{_at_least(_SUM, left)} {sign} {_at_least(_PRODUCT, right)}", _SUM


def _at_least(binding: int, node: ast.expr) -> str:
    text, own = _typeset(node)
    return text if own >= binding else rf"\left({text}\right)"


def _symbol(name: str) -> str:
    stem, *subscripts = [_word(word) for word in name.split("_") if word] or [r"\_"]
    return f"{stem}_{{{','.join(subscripts)}}}" if subscripts else stem


def _word(word: str) -> str:
    if _GREEK.fullmatch(word):
        return "\\" + word
    return word if len(word) == 1 else rf"\mathrm{{{word}}}"

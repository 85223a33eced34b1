"""An equation as a user types it, and which of its names are parameters."""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from difflib import SequenceMatcher
from typing import Any

from packedbed.errors import PackedbedError, UsageError, unknown_name
from packedbed.regression.equation import FUNCTIONS, MAX_CHARACTERS, names_in, parse
from packedbed.regression.model import Model
from packedbed.regression.refitting.measurements.basis import PECLET_NAMES, is_peclet
from packedbed.regression.spec import Parameter

# The search for starting values grows with the parameters; no correlation has more.
MAX_PARAMETERS = 12

_SIGNS = str.maketrans({"^": "**", "·": "*", "×": "*", "−": "-", "–": "-", "²": "**2", "³": "**3"})
_SPELLINGS: dict[str, Any] = {
    rf"(?i)\b(ln|{'|'.join(FUNCTIONS)})(?= ?\()": lambda name: name[0].lower().replace("ln", "log"),
    r"(^|\(|\*\*) ?\+": r"\1",
}
# `predict` takes these beside the inputs.
_KEYWORDS = ("confidence", "variant", "version", "source")
# How coefficients are usually named: k, b1, a_2, alpha.
_SYMBOL = re.compile(
    r"([^\W\d_]|alpha|beta|gamma|delta|epsilon|eta|theta|kappa|mu|nu|rho|sigma|tau|phi|psi|omega)"
    r"_?\d*"
)
_SLIPS = {
    r"\blambda\b": "Write λ or lam for lambda",
    r"\d,\d": "Write a decimal point",
    r"(\b[\d.]+(?![eE][-+]?\d)|\)) ?([^\W\d]|\()|\w +\w": "Write * between factors",
}
_QUOTED = 60
# The share of letters that Ree has in common with Re, or Uv with Uc.
_ALIKE = 0.5


def right_hand_sides(model: Model, texts: Iterable[str]) -> list[str]:
    """Each equation once, however often and with whatever spaces it was typed."""
    equations: list[str] = []
    for equation in (right_hand_side(model, text) for text in texts):
        if not any(parse(equation).is_same(parse(other)) for other in equations):
            equations.append(equation)
    return equations


def right_hand_side(model: Model, text: str) -> str:
    """The text in the model file's grammar. It may begin "P =", and have ^ and ln."""
    if not isinstance(text, str) or len(text) > MAX_CHARACTERS:
        raise UsageError(f"an equation must be text of at most {MAX_CHARACTERS} characters")
    left, equals, right = " ".join(text.translate(_SIGNS).split()).rpartition("=")
    names = (model.response.name, *(PECLET_NAMES if is_peclet(model) else ()))
    if equals and left.strip() not in names:
        raise UsageError(f"{text!r}: an equation of {model.id} must give {model.response.name}")
    right = right.strip()
    for spelling, plain in _SPELLINGS.items():
        right = re.sub(spelling, plain, right)
    if "#" in right or "__" in right:
        raise UsageError(f"{text!r}: an equation cannot hold # or __")
    try:
        parse(right)
    except PackedbedError as error:
        hints = (hint for slip, hint in _SLIPS.items() if re.search(slip, right))
        named = "" if right in str(error) else f"{right[:_QUOTED]!r}: "
        raise UsageError(". ".join([f"{named}{error}", *hints])) from None
    return right


def with_equation(
    model: Model, text: str, start: Mapping[str, float] | None = None, columns: Collection[str] = ()
) -> Model:
    """The model with another equation, not yet fitted.

    A name that is no input or constant is a parameter. One that may have been meant for an input,
    or for one of the `columns` of the rows, is refused unless `start` declares it.
    """
    equation, start = right_hand_side(model, text), start or {}
    used = list(dict.fromkeys(names_in(parse(equation).tree)))
    constants = {n: x for n, x in {"pi": math.pi, **model.constants}.items() if n in used}
    inputs = {variable.name for variable in model.inputs}
    for name in inputs.intersection(_KEYWORDS):
        raise UsageError(f"{name!r} cannot name an input; choose a symbol such as T")
    constants = {name: value for name, value in constants.items() if name not in {*start, *inputs}}
    names = [name for name in used if name not in constants and name not in inputs]
    for name in names:
        if cause := _why_no_parameter(model, name, equation, columns, name in start):
            raise UsageError(f"in {equation!r}, {cause}")
    if not 1 <= len(names) <= MAX_PARAMETERS:
        raise UsageError(
            f"{equation!r} has {len(names)} parameters to fit, and must have 1 to {MAX_PARAMETERS}"
        )
    # Published values and units belong to the published form alone.
    is_own = parse(equation).is_same(parse(model.equation))
    own = {parameter.name: parameter for parameter in model.parameters if is_own}
    return replace(
        model,
        equation=equation,
        parameters=tuple(replace(own.get(n, Parameter(n)), start=start.get(n)) for n in names),
        constants=constants,
        published_note=model.published_note if is_own else "",
        fit=None,
        variants=(),
        parts=(),
    )


def check_start(start: Mapping[str, float], forms: Collection[Model]) -> None:
    """Refuse a starting value that no equation has a use for."""
    known = dict.fromkeys(name for form in forms for name in form.parameter_names)
    for name in start.keys() - known.keys():
        raise unknown_name("parameter", name, known)


def unusual_parameters(form: Model, original: Model, declared: Collection[str]) -> list[str]:
    """The parameters that are named like quantities, as Re is, and that nobody declared."""
    return [n for n in form.parameter_names if n not in declared and not _is_usual(n, original)]


def _is_usual(name: str, model: Model) -> bool:
    return name in model.parameter_names or bool(_SYMBOL.fullmatch(name))


def _why_no_parameter(
    model: Model, name: str, equation: str, columns: Collection[str], declared: bool
) -> str:
    if name == model.response.name:
        return f"{name} is the response, and cannot stand on the right"
    if name in FUNCTIONS:
        return f"{name} is a function, and needs its argument in brackets"
    if declared or name in model.parameter_names:
        return ""
    otherwise = f"If it is a parameter, rename it or give it a starting value ({name}=1)."
    if name == "e" and re.search(r"\be ?\*\*", equation):
        return f"e is no constant: write exp(...). {otherwise}"
    if meant := _meant(model, name, parse(equation).names):
        return f"{name} is no input of {model.id}. Did you mean {meant}? {otherwise}"
    if name in columns:
        return (
            f"{name} is a column of the rows, but no input of {model.id}. A column of your own "
            f"becomes one with --column {name}={name}. {otherwise}"
        )
    return ""


def _meant(model: Model, name: str, used: Collection[str]) -> str:
    """The input or constant of which this may be a misspelling."""
    known = [*(variable.name for variable in model.inputs), *model.constants]
    typed = name.casefold()
    # L0 beside L is a parameter; L0 in place of L is a slip.
    absent = [other for other in known if other not in used]
    if _is_usual(name, model):
        near = [other for other in absent if re.fullmatch(rf"{other}_?\d+", name)]
    else:
        near = [other for other in absent if _is_like(typed, other.casefold())]
        near += [other for other in known if typed == other.casefold() + other[-1].casefold()]
    # A lone b is no slip for a constant B, which the equation may well want to fit.
    in_other_case = [
        o for o in known if o.casefold() == typed and (len(o) > 1 or o not in model.constants)
    ]
    return " or ".join(dict.fromkeys(in_other_case or near))


def _is_like(typed: str, known: str) -> bool:
    begins_alike = typed.startswith(known) or known.startswith(typed)
    return begins_alike or SequenceMatcher(None, typed, known).ratio() >= _ALIKE

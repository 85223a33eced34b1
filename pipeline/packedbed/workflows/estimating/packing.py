"""A packing as people name it: its kind, its size and what it is made of."""

import difflib
import math
import re
from dataclasses import dataclass

from packedbed.errors import UsageError
from packedbed.presentation.values import number
from packedbed.tabular.quantities import read_quantity

RASCHIG, BERL, SPHERES, GRANULES = "Raschig rings", "Berl saddles", "spheres", "granules"
# Trade sizes round the inch: 6 mm is 1/4 in., and 25 mm is 1 in.
SAME_SIZE = 1.065
# A size beyond these, in m, is a slip of the unit.
_SMALLEST, _LARGEST = 1e-6, 0.3

# The openings of US sieves (ASTM E11), in mm.
_SIEVES = {
    **{4: 4.75, 5: 4.0, 6: 3.35, 7: 2.8, 8: 2.36, 10: 2.0, 12: 1.7, 14: 1.4, 16: 1.18, 18: 1.0},
    **{20: 0.85, 25: 0.71, 30: 0.6, 35: 0.5, 40: 0.425, 45: 0.355, 50: 0.3, 60: 0.25, 70: 0.212},
    **{80: 0.18, 100: 0.15, 120: 0.125, 140: 0.106, 170: 0.09, 200: 0.075, 230: 0.063},
    **{270: 0.053, 325: 0.045, 400: 0.038},
}
_MATERIALS = {
    "ceramic": "ceramic|porcelain|stoneware|glass|clay",
    "metal": "metal|metallic|steel|stainless|ss|aluminium|aluminum|copper",
    "plastic": "plastic|polypropylene|polyethylene|pp|pvc|pvdf|ptfe|teflon",
    "carbon": "carbon|graphite",
}
_FILLERS = (
    "random|randomly|dumped|packed|packing|bed|of|nominal|size|diameter|dia|od|a|the"
    "|my|our|lab|test|example|synthetic|glazed|unglazed|standard|plain|type|made|with|in"
)
_SPHERES = {"sphere", "spherical", "bead", "ball", "marble", "ballotini", "shot"}
_GRANULES = {
    *("granule", "granular", "grain", "particle", "pellet", "cylinder", "extrudate", "tablet"),
    *("sand", "gravel", "crushed", "catalyst", "resin", "adsorbent", "zeolite", "gel", "activated"),
}
# Spheres that are stacked in a pattern, or are cages, make another bed than dumped solid ones.
_UNLIKE_SPHERES = {
    *("orthorhombic", "rhombohedral", "cubic", "ordered", "stacked"),
    *("hollow", "polyhedral", "cage", "bio", "tri", "tripack", "envipac", "hackette"),
}
_POROUS = re.compile(
    r"(?i)(?<![a-z])(?<!non-)(?<!non )"
    r"(porous|catalyst|resin|adsorbent|zeolite|gel|activated|sieve|exchange)"
)
# How alike a word must be to count as a slip for Raschig: "Rasching" is, and "ratchet" is not.
_MISSPELT = 0.8
_SIZE_WORDS = {"quarter": "1/4", "half": "1/2", "one": "1", "two": "2", "three": "3"}

_NUMBER = r"(?:(?:\d+[ -])?\d+ ?/ ?\d+|\d* ?[¼-¾⅛-⅞]|\d*[.,]?\d+(?:e-?\d+)?)"
_UNIT = r"""(?:[mcµμu]m|(?:milli|centi|micro)met(?:er|re)s?|microns?|in(?:ch(?:es)?)?|ft|m)\b\.?|["″”]|''"""  # noqa: E501
_SIZE = re.compile(
    rf"(?P<first>{_NUMBER})(?:(?: ?(?P<own>{_UNIT}))? ?(?:-|–|to) ?(?P<last>{_NUMBER}))?"
    rf"(?P<more>(?: ?(?P<side>{_UNIT}))? ?[x×] ?{_NUMBER}(?:(?: ?(?:{_UNIT}))? ?[x×] ?{_NUMBER})*)?"
    rf"[ -]?(?P<unit>{_UNIT})"
)
_MESH = re.compile(r"-?(\d+)(?: ?(?:[-–/x×+]|to) ?(\d+))?[ -]?(?:(?:us|astm) )?mesh")


@dataclass(frozen=True)
class Packing:
    """`kind` is one of this module's, or else the words that are left of the name."""

    name: str
    kind: str
    # In the words of the `peclet` table.
    shape: str
    # Nominal, in m.
    size: float | None
    material: str = ""
    void_fraction: float | None = None
    notes: tuple[str, ...] = ()

    @property
    def is_porous(self) -> bool:
        return bool(_POROUS.search(self.name))

    def size_ratio(self, other: "Packing") -> float:
        """The larger size over the smaller; 1 if either has none."""
        if not (self.size and other.size):
            return 1.0
        return max(self.size / other.size, other.size / self.size)

    def is_like(self, measured: "Packing") -> bool:
        """Whether this is the measured packing by another name."""
        same_size = self.size_ratio(measured) <= SAME_SIZE
        return self.kind == measured.kind and same_size and not self.has_other_walls(measured)

    def has_other_walls(self, measured: "Packing") -> bool:
        """Metal and plastic pieces have thinner walls than ceramic ones, and make an opener bed."""
        is_solid = self.kind.startswith((SPHERES, GRANULES))
        return not is_solid and self.material not in ("", measured.material)


def read_packing(name: str) -> Packing:
    """What a name says.

    >>> [read_packing(name).kind for name in ("1-in-rings", "3 mm glass beads", "2in Pall rings")]
    ['Raschig rings', 'spheres', 'pall ring']
    >>> read_packing('Berl saddles, 1 1/2"').size
    0.0381
    """
    name = " ".join(str(name).split())
    text = re.sub(r"raschig|berl|saddle|(?<=in)ring|(?<=inch)ring", r" \g<0>", name.lower())
    text = re.sub(r"\bdn ?(\d+)(?: ?mm)?", r"\1 mm", text.replace("_", " "))
    text = re.sub(
        rf"(?:one[ -](?=half|quarter))?\b({'|'.join(_SIZE_WORDS)})(?=[ -]inch)",
        lambda word: _SIZE_WORDS[word[1]],
        text,
    )
    size, text, notes = _take_size(text)
    material = next(
        (m for m, words in _MATERIALS.items() if re.search(rf"\b({words})\b", text)), ""
    )
    text = re.sub(rf"\b({'|'.join([*_MATERIALS.values(), _FILLERS])})\b", " ", text)
    kind, shape = _kind({word.removesuffix("s") for word in re.findall(r"[^\W\d]+|\d+", text)})
    if not kind:
        raise UsageError(f'--packing {name!r} names no packing: try "25 mm Raschig rings"')
    if kind in (RASCHIG, BERL):
        material = material or "ceramic"
    return Packing(name, kind, shape, size and round(size, 12), material, notes=notes)


def in_mm(size: float) -> str:
    return f"{number(1000 * size)} mm"


def _kind(words: set[str]) -> tuple[str, str]:
    letters = {word for word in words if not word.isdigit()}
    slips = difflib.get_close_matches("raschig", letters, cutoff=_MISSPELT)
    if letters and letters <= {"raschig", "rr", "ring", "ringe", *slips}:
        return RASCHIG, "ring"
    if letters and letters <= {"berl", "saddle"}:
        return BERL, "saddle"
    shape = next((shape for shape in ("ring", "saddle") if shape in words), "other")
    if shape == "other" and words & _SPHERES:
        pattern = sorted(words - _SPHERES, reverse=True) if words & _UNLIKE_SPHERES else []
        return " ".join([SPHERES, *pattern]), "sphere"
    if shape == "other" and words & _GRANULES:
        return GRANULES, shape
    return " ".join(sorted(words)), shape


def _take_size(text: str) -> tuple[float | None, str, tuple[str, ...]]:
    """The size in m, the rest of the text, and how the size was read if that is not plain."""
    if re.search(r"\b(tyler|bss?)\b", text):
        raise UsageError("--packing: only US mesh numbers are known; give the size in mm")
    if len(sizes := [x[0] for x in _SIZE.finditer(text)]) > 1 and not _are_one_size(sizes):
        raise UsageError(f"--packing has sizes of {' and '.join(sizes)}: give one, that of a piece")
    if match := _MESH.search(text):
        ends = [_sieve_opening(int(mesh)) for mesh in match.groups() if mesh]
        how = "the mean opening of those US sieves" if ends[1:] else "that US sieve's opening"
    elif match := _SIZE.search(text):
        ends = _ends(match)
        how = "the middle of its range" if ends[1:] else "its first side" * bool(match["more"])
    else:
        return None, text, ()
    size = math.fsum(ends) / len(ends)
    if not _SMALLEST <= size <= _LARGEST or text[: match.start()].strip() == "-":
        limits = f"{in_mm(_SMALLEST)} to {in_mm(_LARGEST)}"
        raise UsageError(f"--packing: the size of a piece must be from {limits}")
    notes = (f"{match[0]} is taken as {in_mm(size)}, {how}.",) if how else ()
    return size, _SIZE.sub(" ", f"{text[: match.start()]} {text[match.end() :]}"), notes


def _ends(size: re.Match[str]) -> list[float]:
    """A size in m, or both ends of a range of sizes."""
    unit = size["side"] or size["unit"]
    typed = [(size["first"], size["own"] or unit), (size["last"], unit)]
    return [float(read_quantity(f"{x} {u}", "--packing", "m").value) for x, u in typed if x]


def _are_one_size(typed: list[str]) -> bool:
    """As in "25 mm (1 in.) rings"."""
    sizes = [_ends(match)[0] for text in typed for match in _SIZE.finditer(text)]
    return max(sizes) <= SAME_SIZE * min(sizes)


def _sieve_opening(mesh: int) -> float:
    if mesh not in _SIEVES:
        raise UsageError(f"--packing: there is no US sieve of {mesh} mesh; give the size in mm")
    return _SIEVES[mesh] / 1000

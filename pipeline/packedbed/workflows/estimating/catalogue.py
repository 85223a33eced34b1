"""What a release knows of mixing: its correlations, and the beds and fluids behind each."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any

from packedbed.errors import UsageError
from packedbed.regression.model import Model
from packedbed.regression.spec import PecletBasis
from packedbed.release.store import Release
from packedbed.tabular.units import convert
from packedbed.workflows.estimating import fluids
from packedbed.workflows.estimating.packing import Packing, read_packing

Row = Mapping[str, Any]

# No liquid is as light as this, in kg/m^3.
_LIGHTEST_LIQUID = 400.0
_GAS_WORDS = re.compile(r"(?i)\b(air|gas|nitrogen|helium|argon|oxygen|hydrogen|steam|vapou?r)\b")
_ONE_FLUID = PecletBasis("peclet", "single", (), (), "nominal")
# Model files of format 1 do not say what their Pe is on. These titles do.
_FORMAT_1_TITLE = re.compile(r"(?P<phase>Gas|Liquid)-phase Péclet number, (?P<packing>.+)")


@dataclass(frozen=True)
class Source:
    """A correlation of mixing, with what it was measured on."""

    model: Model
    basis: PecletBasis
    # Empty for a later correlation, and for a fit to a user's file, which names no packing.
    beds: tuple[Packing, ...] = ()
    # The rows of `peclet` that it was fitted to.
    rows: tuple[Row, ...] = ()
    # Its row of `literature`, if it is a later correlation.
    later: Row | None = None
    is_study: bool = False
    # The published form that it improves on.
    superseded: Model | None = None

    @property
    def is_for_gas(self) -> bool:
        if self.basis.phase != "single":
            return self.basis.phase == "gas"
        return any(map(is_gas, self.rows or [{"system": " ".join(self.basis.systems)}]))


class Catalogue:
    """Tables are read as plain rows, since pandas takes longer to import than an estimate may."""

    def __init__(self, release: Release) -> None:
        self.release = release

    @cached_property
    def peclet(self) -> list[Row]:
        return self.rows("peclet")

    def rows(self, table: str) -> list[Row]:
        """A table's rows; none if the release has no such table."""
        if table not in self.release.table_names:
            return []
        return self.release.arrow_table(table).to_pylist()

    @cached_property
    def sources(self) -> list[Source]:
        """Each correlation of mixing, unless it is a part of another or has been bettered."""
        documents = {id: self.release.model_document(id) for id in self.release.model_ids}
        hidden = {part["id"] for one in documents.values() for part in one.get("parts", ())}
        hidden |= {one.get("supersedes") for one in documents.values()}
        return [
            self.source(Model.from_document(document))
            for id, document in documents.items()
            if id not in hidden and (document.get("basis") or self._is_described(document))
        ]

    @property
    def is_format_1(self) -> bool:
        """Whether the release is from before models said what they apply to."""
        return "literature" not in self.release.table_names

    def source(self, model: Model, is_format_1: bool = False) -> Source:
        """Any model as evidence, whether or not it is in the release."""
        if later := self._later.get(model.id):
            return Source(model, _ONE_FLUID, later=later)
        is_later_form = (model.report, model.response.name) == ("literature", "Pe")
        basis = model.basis or self._format_1_basis(model.report, model.title)
        basis = basis or (_ONE_FLUID if is_later_form else None)
        basis = basis or (self._inherited_basis(model) if is_format_1 else None)
        if basis is None:
            raise UsageError(
                f"{model.id} is not a correlation of axial mixing, or does not say which phase and "
                "diameter its Pe is on. A model that `refit --save` writes from this release does"
            )
        fitted = {(row["table"], row["row"]) for row in model.rows}
        own = [
            x for x in self.peclet if x["report"] == model.report and x["packing"] in basis.packings
        ]
        is_bettered = model.supersedes in self.release.model_ids
        return Source(
            model,
            basis,
            beds=tuple(self._bed(name, own, basis) for name in basis.packings),
            rows=tuple(row for row in own if (row["table"], row["row"]) in fitted),
            is_study=self.is_study(model.report),
            superseded=self._model(model.supersedes) if is_bettered else None,
        )

    def fluid_ranges(self, source: Source, phase: str) -> dict[str, tuple[float, float]]:
        """The lowest and highest density and viscosity that a phase had; empty if not known."""
        found: dict[str, list[float]] = {"density_kg_m3": [], "viscosity_pa_s": []}
        is_traced = phase == source.basis.phase or source.basis.phase == "single"
        for system in source.basis.systems:
            rows = source.rows if is_traced else ()
            name = fluid_in(system, phase)
            for quantity, values in found.items():
                measured = [x[quantity] for x in rows if x["system"] == system and x.get(quantity)]
                values += measured or ([getattr(_at_room_state(name), quantity)] if name else [])
        return {name: (min(values), max(values)) for name, values in found.items() if values}

    def is_study(self, report: str) -> bool:
        return bool(self.release.reports.get(report, {}).get("added_study"))

    def sphericity(self, bed: Packing) -> float | None:
        """As the rows of a model that takes it give it."""
        found = (
            row[variable.name]
            for source in self.sources
            for variable in source.model.inputs
            if "sphericity" in variable.description
            for row in source.model.rows
            if row.get("packing") == bed.name
        )
        return next((value for value in found if isinstance(value, float)), None)

    @cached_property
    def _later(self) -> dict[str, Row]:
        return {row["model"]: row for row in self.rows("literature") if row["gives"] == "Pe"}

    def _model(self, id: str) -> Model:
        return Model.from_document(self.release.model_document(id))

    def _is_described(self, document: Row) -> bool:
        if document["id"] in self._later:
            return True
        return self.is_format_1 and bool(
            self._format_1_basis(document["report"], document["title"])
        )

    def _format_1_basis(self, report: str, title: str) -> PecletBasis | None:
        if report != "absorption" or not (titled := _FORMAT_1_TITLE.fullmatch(title)):
            return None
        for row in self.rows("absorption_i"):
            if row["packing"] == titled["packing"]:
                diameter = convert(row["equivalent_diameter"], "in", "m")
                bed = (row["packing"],), ("air and water",)
                return PecletBasis(
                    "peclet", titled["phase"].lower(), *bed, "equivalent_sphere", diameter
                )
        return None

    def _inherited_basis(self, model: Model) -> PecletBasis | None:
        """A refit saved in format 1 is on the basis of the model whose form it has."""
        documents = map(self.release.model_document, self.release.model_ids)
        origin = (model.report, model.label)
        parent = next((x for x in documents if (x["report"], x["label"]) == origin), None)
        if parent is None:
            return None
        basis = self._model(parent["id"]).basis or self._format_1_basis(origin[0], parent["title"])
        ours = [x for x in self.peclet if x["report"] == model.report]
        fitted = {(x["table"], x["row"]) for part in model.parts or [model] for x in part.rows}
        rows = [x for x in ours if (x["table"], x["row"]) in fitted]
        # As in format 2, a fit that holds a user's rows names no packing or fluids.
        rows = rows if len(rows) == len(fitted) else []
        packings, systems = (
            tuple(dict.fromkeys(x[k] for x in rows)) for k in ("packing", "system")
        )
        return basis and replace(basis, packings=packings, systems=systems)

    def _bed(self, name: str, rows: Sequence[Row], basis: PecletBasis) -> Packing:
        if row := next((row for row in rows if row["packing"] == name), None):
            return packing_of(row)
        named = named_packing(name)
        is_on_size = basis.diameter == "nominal" and basis.diameter_m
        return replace(named, size=basis.diameter_m) if is_on_size else named


def open_catalogue(release: Release) -> Catalogue:
    """Kept between calls, for a program that estimates in a loop."""
    return _catalogue(release.folder, tuple(release.hashes.items()))


def packing_of(row: Row) -> Packing:
    """The packing of a row of `peclet` or `holdup`."""
    return replace(
        named_packing(row["packing"]),
        shape=row["shape"],
        size=row["nominal_size_m"],
        void_fraction=row["void_fraction"],
    )


def is_gas(row: Row) -> bool:
    """Whether a row of `peclet` traces a gas. A study may call its one fluid `single`."""
    if row.get("phase", "single") != "single":
        return row["phase"] == "gas"
    if density := row.get("density_kg_m3"):
        return density < _LIGHTEST_LIQUID
    return names_a_gas([row["system"]])


def names_a_gas(systems: Iterable[str]) -> bool:
    return any(map(_GAS_WORDS.search, systems))


def fluid_in(system: str, phase: str) -> str:
    """The built-in fluid that a system's name gives to a phase, if any.

    >>> fluid_in("water in kerosene", "continuous"), fluid_in("air-water", "gas")
    ('kerosene', 'air')
    """
    drops, found, around = system.lower().partition(" in ")
    if phase in ("continuous", "dispersed"):
        text = (drops if phase == "dispersed" else around) if found else ""
    else:
        text = system.lower()
    known = fluids.GASES if phase == "gas" else fluids.LIQUIDS
    return next((name for name in known if re.search(rf"\b{name}\b", text)), "")


@lru_cache(maxsize=4)
def _catalogue(folder: Path, _hashes: tuple[tuple[str, str], ...]) -> Catalogue:
    return Catalogue(Release(folder))


@cache
def named_packing(name: str) -> Packing:
    """What the name of a measured packing says."""
    try:
        return read_packing(name)
    except UsageError:
        # A study may call its packing anything, and states the size apart.
        return Packing(name, name.lower(), "other", None)


_at_room_state = cache(fluids.built_in)

"""Declare assets, and make several in one step, of which a run may select any.

A process a table would take minutes under the multiprocess executor, hence the shared steps.
"""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import dagster as dg
import pandas as pd

from packedbed.assets import inputs
from packedbed.assets.steps.failures import SupersededError, check_result, failing_clearly
from packedbed.assets.steps.metadata import PUBLISHED_CHECK, columns, published_check
from packedbed.assets.steps.storage import MADE_FROM, Folders, Store
from packedbed.errors import Fault, FaultsError, PackedbedWarning
from packedbed.regression.model import Model
from packedbed.regression.spec import Correlation
from packedbed.tabular.schema import TableSchema, load_schema
from packedbed.tabular.validation import table_faults

SCHEMA_CHECK, READABLE_CHECK, AUDIT_CHECK = "schema", "readable", "audit"
_CHECKS = {
    SCHEMA_CHECK: "Types, physical bounds, keys and references, from schemas/.",
    AUDIT_CHECK: "Every disagreement has its entry in findings.csv, and every entry its "
    "disagreement.",
    READABLE_CHECK: "Every repair matches a cell, and every listed table can be read.",
    PUBLISHED_CHECK: "Each published coefficient lies in the 95% interval of the refit.",
}
_code_version = cache(inputs.code_version)


def spec(
    key: str, description: str, group: str, deps: Iterable[str], *kinds: str, **metadata: Any
) -> dg.AssetSpec:
    """An asset that holds a value. The group is a report's name, or a name for the others."""
    return dg.AssetSpec(
        key,
        description=description,
        group_name=group,
        deps=[*dict.fromkeys(deps)],
        kinds=set(kinds),
        code_version=_code_version(group),
        metadata=metadata,
    ).with_io_manager_key("io_manager")


def table_spec(
    key: str, description: str, group: str, deps: Iterable[str], schema: TableSchema
) -> dg.AssetSpec:
    return spec(key, description, group, deps, "pandas", "parquet", **columns(schema))


def shared_spec(name: str, group: str, deps: Iterable[str]) -> dg.AssetSpec:
    """A table that has a schema of its own name."""
    return table_spec(name, load_schema(name).description, group, deps, load_schema(name))


def model_spec(correlation: Correlation, group: str, deps: Iterable[str]) -> dg.AssetSpec:
    tool = "python" if correlation.not_refittable else "scipy"
    return spec(correlation.id, correlation.title, group, deps, tool, "json")


def check_spec(asset: dg.AssetKey | str, name: str) -> dg.AssetCheckSpec:
    blocking = name != PUBLISHED_CHECK
    return dg.AssetCheckSpec(name, asset=asset, description=_CHECKS[name], blocking=blocking)


def published_checks(correlations: Iterable[Correlation]) -> list[dg.AssetCheckSpec]:
    """A check for each model that has both a published and a refitted value to compare."""
    return [
        check_spec(item.id, PUBLISHED_CHECK)
        for item in correlations
        if not item.not_refittable and any(p.published is not None for p in item.parameters)
    ]


class Step:
    """One step's view of its run. What it gives is marked with all that it has read."""

    def __init__(self, context: dg.AssetExecutionContext, group: str) -> None:
        self.folders: Folders = context.resources.folders
        self.store: Store = context.resources.io_manager
        self.source = inputs.SourceFolder(Path(self.folders.source))
        self.results: list[dg.MaterializeResult | dg.AssetCheckResult] = []
        self._assets = {key.to_user_string() for key in context.selected_asset_keys}
        self._checks = {
            (key.asset_key.to_user_string(), key.name) for key in context.selected_asset_check_keys
        }
        self._origins = {f"code of {group}: {_code_version(group)}"}

    def wants(self, key: str) -> bool:
        """Whether the run has selected an asset, or one of its checks."""
        return key in self._assets or any(asset == key for asset, _ in self._checks)

    def makes(self, key: str) -> bool:
        return key in self._assets

    def load(self, key: str) -> Any:
        value, origins = self.store.load(key)
        self._origins.update(origins)
        return value

    @contextmanager
    def reading(self, part: str) -> Iterator[str]:
        """Read a part of the source folder, whose hash this yields."""
        self.source.check()
        digest = self.source.digest(part)
        self._origins.add(f"source of {part}: {digest}")
        try:
            yield digest
        finally:
            if self.source.digest(part) != digest:
                raise SupersededError(f"{part} was edited while it was being read; build again")

    def outdated(self, digests: Mapping[str, str]) -> list[str]:
        """Each thing that the loaded values were made from, and that has changed since."""
        changed = set()
        for origin in self._origins:
            what, _, digest = origin.partition(": ")
            kind, _, part = what.partition(" of ")
            if digest != (_code_version(part) if kind == "code" else digests.get(part)):
                changed.add(f"the {what}")
        return sorted(changed)

    def give(self, key: str, value: Any, version: str = "", /, **metadata: Any) -> None:
        """Materialize an asset if it is selected. Without a `version`, Dagster derives one."""
        if self.makes(key):
            result = dg.MaterializeResult(
                asset_key=key,
                value=value,
                data_version=dg.DataVersion(version) if version else None,
                metadata=metadata | {MADE_FROM: dg.MetadataValue.json(sorted(self._origins))},
            )
            self.results.append(result)

    def make(self, key: str, work_out: Callable[[], Any]) -> Any:
        """An asset's value for a later one of the same step: made if selected, or else loaded."""
        if not self.makes(key):
            return self.load(key)
        value = work_out()
        self.give(key, value)
        return value

    def give_model(self, model: Model) -> None:
        self.give(model.id, model)
        if (model.id, PUBLISHED_CHECK) in self._checks:
            self.results.append(published_check(model))

    def give_shared(self, tables: Mapping[str, pd.DataFrame]) -> None:
        """Give and check tables that have schemas of their own names."""
        for name in filter(self.wants, tables):
            self.give(name, tables[name])
            faults = table_faults(name, tables[name], load_schema(name), tables)
            self.check(name, SCHEMA_CHECK, faults)

    def check(self, key: str, name: str, faults: Sequence[Fault]) -> None:
        """Record a blocking check. Its faults fail the step even if it is not selected."""
        if (key, name) in self._checks:
            self.results.append(check_result(key, name, faults))
        elif faults:
            raise FaultsError(faults)


def step(
    name: str, specs: Sequence[dg.AssetSpec], checks: Sequence[dg.AssetCheckSpec] = ()
) -> Callable[[Callable[[Step], None]], dg.AssetsDefinition]:
    """Turn a function of a `Step` into the definition of these assets and checks."""

    def define(function: Callable[[Step], None]) -> dg.AssetsDefinition:
        @dg.multi_asset(
            name=name,
            description=function.__doc__,
            specs=specs,
            check_specs=checks,
            can_subset=True,
            required_resource_keys={"folders", "io_manager"},
        )
        def compute(context: dg.AssetExecutionContext) -> Iterator[Any]:
            run = Step(context, str(specs[0].group_name))
            with failing_clearly(), _noting_warnings(context, run.store):
                function(run)
            yield from run.results

        return compute

    return define


@contextmanager
def _noting_warnings(context: dg.AssetExecutionContext, store: Store) -> Iterator[None]:
    """Put warnings in the run's log, where an unattended user can find them."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PackedbedWarning)
        try:
            yield
        finally:
            for warning in caught:
                context.log.warning(str(warning.message))
            store.warnings += [str(w.message) for w in caught if w.category is PackedbedWarning]

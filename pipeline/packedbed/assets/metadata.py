"""What the Dagster UI shows of tables and faults."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

import dagster as dg
import pandas as pd

from packedbed.errors import Fault, FaultsError, PackedbedError
from packedbed.tabular.schema import TableSchema

FAULTS = "faults"
SCHEMA_CHECK = "schema"


def table_spec(
    name: str, description: str, schema: TableSchema, group: str, deps: Sequence[str]
) -> dg.AssetSpec:
    """A table as an asset, with its columns."""
    columns = [
        dg.TableColumn(
            column.name,
            column.type,
            f"{column.description} [{column.unit}]" if column.unit else column.description,
        )
        for column in schema.fields
    ]
    return dg.AssetSpec(
        name,
        description=description,
        group_name=group,
        deps=deps,
        metadata={"dagster/column_schema": dg.TableSchema(columns)},
        skippable=True,
    )


def value_spec(name: str, description: str, group: str, deps: Sequence[str] = ()) -> dg.AssetSpec:
    """An asset whose value later steps receive. A table's asset only records that it was made."""
    spec = dg.AssetSpec(name, description=description, group_name=group, deps=deps)
    return spec.with_io_manager_key("io_manager")


def schema_check(asset: dg.AssetKey | str) -> dg.AssetCheckSpec:
    """The blocking check that every table has."""
    description = "Types, physical bounds, keys and references, from schemas/."
    return dg.AssetCheckSpec(SCHEMA_CHECK, asset=asset, description=description, blocking=True)


def table_result(name: str, frame: pd.DataFrame) -> dg.MaterializeResult:
    return dg.MaterializeResult(asset_key=name, metadata={"dagster/row_count": len(frame)})


def check_result(asset: str, check: str, faults: Sequence[Fault]) -> dg.AssetCheckResult:
    return dg.AssetCheckResult(
        asset_key=asset,
        check_name=check,
        passed=not faults,
        description=str(FaultsError(faults)) if faults else None,
        metadata=_fault_metadata(faults),
    )


@contextmanager
def failing_clearly() -> Iterator[None]:
    """Turn an error meant for the user into a step failure that carries its faults."""
    try:
        yield
    except (PackedbedError, OSError) as error:
        faults = error.faults if isinstance(error, FaultsError) else [Fault(str(error))]
        raise dg.Failure(str(error), _fault_metadata(faults), allow_retries=False) from None


def _fault_metadata(faults: Sequence[Fault]) -> dict[str, Any]:
    return {FAULTS: dg.MetadataValue.json([asdict(fault) for fault in faults])} if faults else {}

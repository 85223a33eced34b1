"""Where a run reads and writes, and how each asset's value is kept: as Parquet and JSON."""

import json
import shutil
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import dagster as dg
import pandas as pd
from pydantic import ConfigDict, TypeAdapter

from packedbed.assets.steps.failures import failing_clearly
from packedbed.assets.steps.metadata import overview
from packedbed.errors import PackedbedError
from packedbed.files import replacing, write_text
from packedbed.regression.model import Model
from packedbed.reports.stages import Analysis
from packedbed.tabular.dataset import Dataset
from packedbed.tabular.schema import parse_schema
from packedbed.transcription.tables import Transcription

MADE_FROM = "made from"


class Folders(dg.ConfigurableResource):
    """`source` is laid out like datasets/reports; `out` receives the releases and the site."""

    source: str
    out: str
    base_url: str = ""


class Store(dg.IOManager):
    """Each asset's value, with the hashes of the code and source files that it was made from.

    Without a folder the values are only handed from step to step. `warnings` are those that the
    steps in this process have given.
    """

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder
        self.warnings: list[str] = []
        self._held: dict[str, tuple[Any, list[str]]] = {}

    def handle_output(self, context: dg.OutputContext, obj: Any) -> None:
        key = context.asset_key.to_python_identifier()
        given = context.output_metadata or {}
        origins = given[MADE_FROM].value if MADE_FROM in given else []
        self._held[key] = obj, origins
        if self.folder:
            with failing_clearly():
                path = self._keep(self.folder / key, obj, origins)
            # The release and the site have paths of their own, in the output folder.
            place = {} if "path" in given else {"path": dg.MetadataValue.path(path)}
            context.add_output_metadata(place | overview(obj))

    def load_input(self, context: dg.InputContext) -> Any:
        return self.load(context.asset_key.to_python_identifier())[0]

    def holds(self, key: str) -> bool:
        return key in self._held or bool(self.folder and _label(self.folder / key).exists())

    def load(self, key: str) -> tuple[Any, list[str]]:
        """An asset's value, and what it was made from."""
        if key not in self._held and self.folder:
            try:
                label = json.loads(_label(self.folder / key).read_bytes())
                self._held[key] = _read(self.folder / key, label["kind"]), label[MADE_FROM]
            except (OSError, ValueError, LookupError, TypeError) as error:
                cause = "damaged" if self.holds(key) else "not stored"
                raise PackedbedError(
                    f"asset {key} is {cause} in {self.folder}; materialize it first"
                ) from error
        return self._held[key]

    @staticmethod
    def _keep(stem: Path, value: Any, origins: Iterable[str]) -> Path:
        # The label goes first and comes back last, so that half a value is never loaded.
        _label(stem).unlink(missing_ok=True)
        shutil.rmtree(stem, ignore_errors=True)
        kind = _write(stem, value)
        write_text(_label(stem), json.dumps({"kind": kind, MADE_FROM: [*origins]}))
        return _path(stem, kind)


@dg.io_manager(description="Tables as Parquet and models as JSON, in the instance's storage.")
def stored_assets(context: dg.InitResourceContext) -> Store:
    instance = context.instance or dg.DagsterInstance.get()
    return Store(Path(instance.storage_directory()) / "packedbed")


# How a value is kept: the name of a file's kind, or a folder's entries with their own kinds.
Kind = str | dict[str, Any]


def _write(stem: Path, value: Any) -> Kind:
    match value:
        case pd.DataFrame():
            with replacing(_path(stem, "table")) as draft:
                value.to_parquet(draft, index=False)
            return "table"
        case Model():
            value.save(_path(stem, "model"))
            return "model"
        case Transcription():
            text = _transcriptions().dump_json([value], by_alias=True).decode()
            write_text(_path(stem, "transcription"), text[1:-1])
            return "transcription"
        case Analysis():
            return {"analysis": _write_each(stem, vars(value))}
        case Dataset():
            schemas = {name: schema.descriptor for name, schema in value.schemas.items()}
            return {"dataset": _write_each(stem, vars(value) | {"schemas": schemas})}
        case Mapping() if _holds_data(value):
            return {"folder": _write_each(stem, value)}
    write_text(_path(stem, "json"), json.dumps(value, indent=1, ensure_ascii=False))
    return "json"


def _read(stem: Path, kind: Any) -> Any:
    path = _path(stem, kind)
    match kind:
        case "table":
            return pd.read_parquet(path)
        case "model":
            return Model.load(path)
        case "transcription":
            return _transcriptions().validate_json(b"[%s]" % path.read_bytes())[0]
        case {"analysis": kinds}:
            return Analysis(**_read_each(stem, kinds))
        case {"dataset": kinds}:
            parts = _read_each(stem, kinds)
            described = parts.pop("schemas").items()
            return Dataset(**parts, schemas={name: parse_schema(d, name) for name, d in described})
        case {"folder": kinds}:
            return _read_each(stem, kinds)
    return json.loads(path.read_bytes())


def _write_each(folder: Path, values: Mapping[str, Any]) -> dict[str, Kind]:
    return {name: _write(folder / name, value) for name, value in values.items()}


def _read_each(folder: Path, kinds: Mapping[str, Kind]) -> dict[str, Any]:
    return {name: _read(folder / name, kind) for name, kind in kinds.items()}


def _holds_data(values: Mapping[str, Any]) -> bool:
    return any(isinstance(value, pd.DataFrame | Analysis) for value in values.values())


def _path(stem: Path, kind: Kind) -> Path:
    suffix = "" if isinstance(kind, dict) else ".parquet" if kind == "table" else ".json"
    return stem.with_name(stem.name + suffix)


def _label(stem: Path) -> Path:
    return stem.parent / ".labels" / f"{stem.name}.json"


@cache
def _transcriptions() -> TypeAdapter[list[Transcription]]:
    """Of a list, since pydantic takes no settings for a dataclass itself. A lost cell is NaN."""
    return TypeAdapter(list[Transcription], config=ConfigDict(ser_json_inf_nan="strings"))

"""Axial mixing and mass transfer in packed columns: data, audits and fitted correlations.

Each name is imported on first use, so that reading a table does not pay for Dagster or SciPy.
"""

from importlib import import_module
from typing import Any

from packedbed.errors import PackedbedError, PackedbedWarning, UsageError

_MODULE_OF = {
    "reduce": "tracer.api",
    "reduce_curve": "tracer.api",
    "reduce_file": "tracer.api",
    "audit": "workflows.audit",
    "explain": "workflows.explain",
    "model": "workflows.predict",
    "predict": "workflows.predict",
    "refit": "workflows.refit",
    "estimate": "workflows.estimate",
    "design": "workflows.design",
    "build": "assets.run",
    "status": "service.status",
    "load": "release.store",
    "tables": "release.store",
    "versions": "release.store",
    "list": "release.listing",
    "show": "release.selection",
    "export": "release.export",
    "download": "release.download",
    "verify": "release.verification",
    "diff": "release.difference",
    "cite": "release.citing",
    "init": "transcription.copying",
}

__all__ = ["PackedbedError", "PackedbedWarning", "UsageError"]
# `from packedbed import *` must not hide the built-in `list`.
__all__ += [name for name in _MODULE_OF if name != "list"]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*__all__, *_MODULE_OF})

"""Axial mixing and mass transfer in packed columns: data, audits and fitted correlations.

Each name in `__init__.pyi` is imported on first use, so that reading a table does not pay for
Dagster or SciPy.
"""

from importlib import import_module
from typing import Any

import lazy_loader

_public, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
# `from packedbed import *` must not hide the built-in `list`.
__all__ = [name for name in _names if name != "list"]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    return _public(name)

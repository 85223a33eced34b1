"""Printing results for people and for programs."""

import json
from typing import Any

from packedbed.presentation.values import plain


def print_result(result: Any, as_json: bool) -> None:
    """Print a result as Python prints it, or as JSON."""
    if as_json:
        print_json(result)
    else:
        print(result)


def print_json(result: Any) -> None:
    """Print strict JSON, with null for a gap."""
    print(json.dumps(plain(result), indent=2, allow_nan=False))

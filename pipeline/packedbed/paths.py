"""Where the bundled data are, in a checkout and in an installed package."""

import time
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_DATA = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parents[1]

SCHEMAS = _DATA / "schemas"
BUNDLED_REPORTS = _DATA / "datasets" / "reports"
HISTORY = _DATA / "datasets" / "history"
BUNDLED_RELEASES = _DATA / "datasets" / "releases"
LITERATURE = _DATA / "datasets" / "literature.toml"
EXAMPLES = _DATA / "datasets" / "examples"
DAGSTER_SETTINGS = _DATA / "dagster.yaml"

# Code or a schema that was saved after this may not be what this process runs.
LOADED_AT = time.time()

DEFAULT_OUT = Path("packedbed-output")

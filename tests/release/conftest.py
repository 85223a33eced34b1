from hashlib import sha256

import pytest

from packedbed import paths
from packedbed.release.publish import publish
from packedbed.tabular.dataset import Dataset
from packedbed.tabular.schema import parse_schema

RUN_LABELS = ["702-2", "(260)", "0.040", "=1+1"]


def _field(name, type, unit="", **constraints):
    entry = {"name": name, "type": type, "description": f"Péclet test column {name}."}
    return entry | ({"unit": unit} if unit else {}) | {"constraints": constraints}


def _descriptors():
    return {
        "peclet": {
            "description": "One condition.",
            "fields": [
                _field("row", "string", required=True),
                _field("printed", "number", "dimensionless", minimum=0) | {"minimumExcluded": True},
                _field("length", "number", "m"),
                _field("replicates", "integer", "dimensionless", minimum=1),
                _field("disputed", "boolean"),
                _field("note", "string"),
            ],
            "primaryKey": ["row"],
            "foreignKeys": [
                {"fields": ["row"], "reference": {"resource": "demo_i", "fields": ["row"]}}
            ],
        },
        "demo_i": {
            "description": "One run.",
            "fields": [_field("row", "string", required=True), _field("slope", "number", "1/s")],
            "primaryKey": ["row"],
        },
    }


class Draft:
    """A small dataset as plain rows and descriptors, for a test to edit."""

    def __init__(self):
        self.descriptors = _descriptors()
        first, second, third, fourth = RUN_LABELS
        self.rows = {
            "peclet": [
                {"row": first, "printed": 0.52, "length": 1 / 3, "replicates": 3, "note": "Péclet"},
                {"row": second, "printed": 1.25, "length": 2 / 7, "disputed": True},
                {"row": third, "printed": 2.0, "length": 0.0, "disputed": False, "note": "NA"},
                {"row": fourth, "replicates": 1, "note": "@SUM(A1)"},
            ],
            "demo_i": [{"row": row, "slope": 1.5} for row in [*RUN_LABELS, "spare"]],
        }
        self.models = {
            "demo_eq1": {
                "title": "Pe against flow",
                "inputs": [{"name": "L", "unit": "lb/hr/ft^2"}],
                "fit": {"estimates": {"a": 2 / 3}, "covariance": ((1 / 900, 0.0), (0.0, 1 / 70))},
            }
        }
        self.reports = {
            "demo": {
                "title": "A synthetic study: mixing",
                "authors": ["Synthetic example"],
                "year": 1960,
                "published_in": "Nowhere",
                "confirmed": False,
                "tables": [{"name": "demo_i", "label": "I", "title": "Slopes"}],
            }
        }

    def printed(self, value):
        self.rows["peclet"][0]["printed"] = value
        return self

    def dataset(self):
        schemas = {name: parse_schema(self.descriptors[name], name) for name in self.rows}
        tables = {name: schemas[name].frame(rows) for name, rows in self.rows.items()}
        return Dataset(tables, schemas, self.models, self.reports)

    def publish(self, out):
        return publish(self.dataset(), out)


@pytest.fixture
def draft():
    """Call it for a fresh `Draft`."""
    return Draft


@pytest.fixture
def empty_bundle(tmp_path, monkeypatch):
    """`datasets/releases` of a checkout that has no release yet."""
    folder = tmp_path / "checkout" / "datasets" / "releases"
    folder.mkdir(parents=True)
    (tmp_path / "checkout" / "pyproject.toml").touch()
    monkeypatch.setattr(paths, "BUNDLED_RELEASES", folder)
    return folder


@pytest.fixture
def bundle(empty_bundle):
    """The same with the unedited draft as release 1.0.0."""
    Draft().publish(empty_bundle)
    return empty_bundle


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def snapshot():
    """Every file under a folder but the lock, with its content."""

    def take(folder):
        files = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".lock")
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}

    return take


@pytest.fixture
def reseal():
    """Make a release's SHA256SUMS anew, as one would to hide an edit."""

    def write(folder):
        files = [path for path in folder.rglob("*") if path.is_file() and path.name != "SHA256SUMS"]
        lines = (
            f"{sha256(path.read_bytes()).hexdigest()}  {path.relative_to(folder).as_posix()}\n"
            for path in files
        )
        (folder / "SHA256SUMS").write_text("".join(lines))

    return write

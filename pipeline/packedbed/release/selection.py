"""Some rows and columns of a released table."""

from collections.abc import Sequence

import pandas as pd

from packedbed.errors import UsageError, unknown_name
from packedbed.regression.filters import Filter
from packedbed.regression.spec import Variable
from packedbed.release.storage.layout import Source
from packedbed.release.store import Release, open_release


def show(
    table: str,
    *,
    columns: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    limit: int | None = None,
    version: str | None = None,
    source: Source = None,
) -> pd.DataFrame:
    """Some rows and columns of a table.

    Parameters
    ----------
    table : str
        A name from `tables`.
    columns : str or list of str, optional
        The columns to keep. The default is all.
    where : str or list of str, optional
        Filters that a row must pass, written as for `refit`, such as "nominal_size_m >= 1 in".
    limit : int, optional
        The most rows to give.
    version, source : optional
        The release, as for `load`.

    Returns
    -------
    pandas.DataFrame
        Its `attrs` hold the `version`, the `units`, the table's `title` and `key`, and the count
        of rows `matching` before the limit.

    Examples
    --------
    >>> show("cells", where="report == absorption and table == IV and row == 1").attrs["key"]
    ['report', 'table', 'row', 'column']
    """
    if limit is not None and (not isinstance(limit, int) or limit < 0):
        raise UsageError(f"the limit is a number of rows, 0 or more, not {limit!r}")
    release = open_release(version, source)
    schema, units = release.schema(table), release.units(table)
    names = _column_names(_listed(columns), schema.names)
    frame = release.table(table)
    if where:
        frame = frame.iloc[_passing(release, table, _listed(where))]
    chosen = frame[names].iloc[:limit].reset_index(drop=True)
    chosen.attrs = {
        "version": release.version,
        "units": {name: units[name] for name in names if name in units},
        "title": release.table_titles[table],
        "key": list(schema.key),
        "matching": len(frame),
    }
    return chosen


def _listed(texts: str | Sequence[str]) -> Sequence[str]:
    return [texts] if isinstance(texts, str) else texts


def _column_names(typed: Sequence[str], known: list[str]) -> list[str]:
    names = [name.strip() for text in typed for name in text.split(",") if name.strip()]
    for name in names:
        if name not in known:
            raise unknown_name("column", name, known)
    return list(dict.fromkeys(names)) or known


def _passing(release: Release, table: str, where: Sequence[str]) -> list[int]:
    rows = release.arrow_table(table).to_pylist()
    if not rows:
        return []
    variables = [Variable(name, unit, "") for name, unit in release.units(table).items()]
    passes = Filter(where, rows, variables)
    return [position for position, row in enumerate(rows) if passes.apply([row])]

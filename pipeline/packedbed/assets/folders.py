"""Where a run reads and writes."""

import dagster as dg


class Folders(dg.ConfigurableResource):
    """`source` is laid out like datasets/reports; `out` receives the releases and the site."""

    source: str
    out: str

"""The one reader of files as people save them: delimited text and workbooks.

`read_numbers` gives a table of measurements, `read_tables` every such table in a file, and
`read_records` the text of a transcription.
"""

from packedbed.tabular.reading.column import Column
from packedbed.tabular.reading.formats.text import read_text
from packedbed.tabular.reading.layout.header import (
    folded,
    is_remark,
    split_heading,
    unaccented,
    without_remark,
)
from packedbed.tabular.reading.layout.summaries import is_summary
from packedbed.tabular.reading.number_table import NumberTable, read_numbers, read_tables
from packedbed.tabular.reading.options import ReadOptions
from packedbed.tabular.reading.records import Record, Records, read_records
from packedbed.tabular.reading.sheet import SkippedRow
from packedbed.tabular.reading.times import looks_like_date

__all__ = [
    "Column",
    "NumberTable",
    "ReadOptions",
    "Record",
    "Records",
    "SkippedRow",
    "folded",
    "is_remark",
    "is_summary",
    "looks_like_date",
    "read_numbers",
    "read_records",
    "read_tables",
    "read_text",
    "split_heading",
    "unaccented",
    "without_remark",
]

"""Undo what a spreadsheet does to printed numbers when it saves a table.

It writes 0.040 as 0.04 and (260) as -260. Printed digits set the audit's tolerance, so they are
taken back from the released cells wherever the value itself has not been edited.
"""

import re
from collections.abc import Mapping

from packedbed.tabular.cell import parse_number
from packedbed.transcription.records import with_decimal_point

Texts = Mapping[tuple[str, str, str], str]

_TRAILING_ZERO = re.compile(r"\d*[.,]\d*0")


def restored(texts: Texts, released: Texts) -> Texts:
    """The released spelling of each cell that was only respelt.

    A file that keeps a trailing zero anywhere was not reformatted, so its spellings are meant.
    """
    if any(_TRAILING_ZERO.fullmatch(text) for text in texts.values()):
        return {}
    return {
        place: released[place]
        for place, text in texts.items()
        if released.get(place, text) != text and _is_respelling(text, released[place])
    }


def _is_respelling(text: str, original: str) -> bool:
    now, before = (parse_number(with_decimal_point(item)) for item in (text, original))
    if now is None or before is None or now.parenthesised or now.less_than or before.less_than:
        return False
    return now.value == (-before.value if before.parenthesised else before.value)

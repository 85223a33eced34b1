"""`packedbed diff`: what changed from one release to another."""

import argparse
from typing import TYPE_CHECKING, Any

from packedbed.cli.options import Commands, add_command
from packedbed.cli.output import print_json, print_wrapped

if TYPE_CHECKING:
    from packedbed.release.contents.comparison import Change

# What a reader looks for; the other tables follow from these.
_FIRST = ("cells", "coefficients")
_MOST_FIRST, _MOST_OTHER, _MOST_KEYS = 30, 3, 5


def register(commands: Commands) -> None:
    summary = "show what changed between two releases"
    example = "packedbed diff 1.0.0 packedbed-output"
    parser = add_command(commands, "diff", summary, run, example=example)
    add = parser.add_argument
    add("a", metavar="A", help="a version, a release's folder, or an output folder or its URL")
    add("b", metavar="B", help="the same for the newer one; an output folder means its newest")
    add("--source", metavar="DIR_OR_URL", help="where to find versions that are not bundled")
    add("--all", action="store_true", help="print every change, however many")


def run(args: argparse.Namespace) -> int:
    from packedbed.release.contents.comparison import LEVELS
    from packedbed.release.difference import diff

    found = diff(args.a, args.b, source=args.source)
    if args.json:
        print_json(found)
        return 0
    level = f" ({found.level})" if found.level else ""
    print_wrapped(f"From {found.old} to {found.new}{level}: {found.summary}.")
    groups: dict[tuple[str, str], list[Change]] = {}
    for change in sorted(found.changes, key=lambda c: (LEVELS.index(c.level), _rank(c))):
        groups.setdefault((change.kind, change.name), []).append(change)
    for (kind, name), changes in groups.items():
        print()
        print_wrapped(f"{kind} {name}")
        most = None if args.all else _MOST_FIRST if name in _FIRST else _MOST_OTHER
        _print_changes(changes, most)
    return 0


def _rank(change: "Change") -> int:
    return _FIRST.index(change.name) if change.name in _FIRST else len(_FIRST)


def _print_changes(changes: list["Change"], most: int | None) -> None:
    # A change that can break a user's code is never left out.
    count = most and max(most, sum(change.level == "major" for change in changes))
    for change in changes[:count]:
        print_wrapped(_line(change, most and _MOST_KEYS), "      ", first="  ")
    if hidden := len(changes) - len(changes[:count]):
        print(f"  and {hidden:,} more; --all prints them")


def _line(change: "Change", most_keys: int | None) -> str:
    if change.what in ("rows added", "rows removed"):
        keys = change.new or change.old
        hidden = len(keys) - len(keys[:most_keys])
        more = f"; and {hidden:,} more" if hidden else ""
        return f"{change.what}: {'; '.join(keys[:most_keys])}{more}"
    what = "" if change.what == "value changed" else change.what
    place = ", ".join(filter(None, [change.row, change.column, what]))
    if change.old is None and change.new is None:
        return place
    return f"{place}: {' -> '.join(_texts(change.old, change.new))}"


def _texts(old: Any, new: Any) -> list[str]:
    """Both values, with as many digits as it takes to tell them apart."""
    for digits in range(5, 18):
        texts = [_text(value, digits) for value in (old, new)]
        if texts[0] != texts[1]:
            break
    return texts


def _text(value: Any, digits: int) -> str:
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return "empty" if value is None else repr(value)

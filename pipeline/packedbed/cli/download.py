"""`packedbed download`: fetch a hosted release."""

import argparse

from packedbed.cli.options import Commands, add_command
from packedbed.cli.output import print_result


def register(commands: Commands) -> None:
    parser = add_command(commands, "download", "fetch a release from a web host", run)
    add = parser.add_argument
    add("url", metavar="URL", help="where a build's output folder is hosted")
    add("--version", help="release to fetch (default: the newest)")
    add("--out", metavar="DIR", help="also put a copy into this folder, as DIR/VERSION")


def run(args: argparse.Namespace) -> int:
    from packedbed.release.download import download

    print_result(download(args.url, version=args.version, out=args.out), args.json)
    return 0

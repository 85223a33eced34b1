"""`packedbed download`: fetch a hosted release."""

import argparse

from packedbed.cli.options import Commands, add_command
from packedbed.cli.output import print_json


def register(commands: Commands) -> None:
    parser = add_command(commands, "download", "fetch a release from a web host", run)
    add = parser.add_argument
    add("url", metavar="URL", help="where a build's output folder is hosted")
    add("--version", help="release to fetch (default: the newest)")
    add("--out", metavar="DIR", help="also put a copy into this folder, as DIR/VERSION")


def run(args: argparse.Namespace) -> int:
    from packedbed.release.download import download

    fetched = download(args.url, version=args.version, out=args.out)
    if args.json:
        print_json(fetched)
        return 0
    print(f"Release {fetched.version} is in {fetched.folder}, and matches its hashes.")
    print(f"To use it, offline too: --source {args.out or args.url} --version {fetched.version}")
    return 0

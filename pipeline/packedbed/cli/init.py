"""`packedbed init`: copy the transcriptions, to correct them or to add a study."""

import argparse
import shlex

from packedbed.cli.options import Commands, add_command
from packedbed.cli.output import print_json


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "init",
        "copy the transcriptions to a folder, to correct them or to add a study",
        run,
        example="packedbed init my-reports --study my_column",
    )
    parser.add_argument("source", metavar="DIR", help="folder to write; nothing is overwritten")
    parser.add_argument(
        "--study", metavar="ID", help="also add a synthetic study of this name, to edit into yours"
    )
    parser.add_argument(
        "--alone", action="store_true", help="write only the study, and no copy of the reports"
    )


def run(args: argparse.Namespace) -> int:
    from packedbed.transcription.copying import init

    written = init(args.source, study=args.study, alone=args.alone)
    if args.json:
        print_json({"written": written})
        return 0
    for folder in written:
        print(f"Wrote {folder}")
    print(f"Edit the files, then run: packedbed build --source {shlex.quote(args.source)}")
    return 0

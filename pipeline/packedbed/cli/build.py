"""`packedbed build`: run the pipeline once."""

import argparse
import gc
import shlex
import shutil
import sys
from pathlib import Path

from packedbed.cli.options import Commands, add_command
from packedbed.cli.output import print_json
from packedbed.errors import FaultsError
from packedbed.paths import DEFAULT_OUT


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "build",
        "run the pipeline, and publish a release and its site",
        run,
        example="packedbed build --source my-reports --out my-releases",
    )
    add_folder_options(parser)
    parser.add_argument("--no-site", dest="site", action="store_false", help="skip the site")


def add_folder_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--source", metavar="DIR", help="folder of transcriptions (default: the bundled ones)"
    )
    parser.add_argument(
        "--out", metavar="DIR", help=f"folder for releases and the site (default: {DEFAULT_OUT})"
    )


def run(args: argparse.Namespace) -> int:
    # The libraries' millions of objects live to the end; searching them for garbage is a tenth
    # of the build's time.
    gc.set_threshold(50_000)
    from packedbed.assets.run import build

    out = Path(args.out or DEFAULT_OUT)
    try:
        publication = build(args.source, out, site=args.site, progress=not args.json)
    except FaultsError as error:
        if args.json:
            print_json({"faults": error.faults})
        print(f"error: the build stopped with {error}", file=sys.stderr)
        return 1
    front_page = out / "index.html" if args.site else None
    if args.json:
        print_json(vars(publication) | {"site": front_page})
        return 0
    if publication.is_new:
        print(f"Published release {publication.version}: {publication.summary}")
    else:
        print(
            f"Nothing new to publish: the content is unchanged from release {publication.version}."
        )
    print(f"  data  {publication.folder}")
    if front_page:
        print(f"  site  {front_page}")
    program, source = _as_invoked(), shlex.quote(str(out))
    print(
        f"Try next:\n  {program} audit --source {source}\n  {program} show peclet --source {source}"
    )
    return 0


def _as_invoked() -> str:
    """The command as this user can type it; `make build` runs it from an inactive environment."""
    if shutil.which("packedbed"):
        return "packedbed"
    path = Path(sys.executable).with_name("packedbed")
    return shlex.quote(str(path.relative_to(Path.cwd()) if Path.cwd() in path.parents else path))

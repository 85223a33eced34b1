"""`packedbed build`: run the pipeline once."""

import argparse
import atexit
import gc
import os
import shlex
import shutil
import sys
from pathlib import Path

from packedbed.cli.options import Commands, add_command
from packedbed.cli.output import print_json, print_result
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
    add_base_url_option(parser)
    parser.add_argument("--no-site", dest="site", action="store_false", help="skip the site")


def add_folder_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--source", metavar="DIR", help="folder of transcriptions (default: the bundled ones)"
    )
    parser.add_argument(
        "--out", metavar="DIR", help=f"folder for releases and the site (default: {DEFAULT_OUT})"
    )


def add_base_url_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--base-url",
        metavar="URL",
        help="where the output folder will be hosted (default: $PACKEDBED_BASE_URL, or nowhere)",
    )


def run(args: argparse.Namespace) -> int:
    # The libraries' millions of objects live to the end; searching them for garbage is a tenth
    # of the build's time.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    # The matrices are tiny, so a second thread would only be waited for.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from packedbed.assets.run import SiteError, build

    out = Path(args.out or DEFAULT_OUT)
    base_url = args.base_url or os.environ.get("PACKEDBED_BASE_URL", "")
    try:
        result = build(args.source, out, site=args.site, progress=not args.json, base_url=base_url)
    except SiteError as error:
        print_result(
            vars(error.build) | {"faults": error.faults} if args.json else error.build, args.json
        )
        raise
    except FaultsError as error:
        if args.json:
            print_json({"faults": error.faults})
        print(f"error: the build stopped with {error}", file=sys.stderr)
        return 1
    print_result(result, args.json)
    if not args.json:
        program, source = _as_invoked(), shlex.quote(str(out))
        examples = (f"  {program} {words} --source {source}" for words in ("audit", "show peclet"))
        print("Try next:", *examples, sep="\n")
    return 0


def _as_invoked() -> str:
    """The command as this user can type it; `make build` runs it from an inactive environment."""
    if shutil.which("packedbed"):
        return "packedbed"
    path = Path(sys.executable).with_name("packedbed")
    return shlex.quote(str(path.relative_to(Path.cwd()) if Path.cwd() in path.parents else path))

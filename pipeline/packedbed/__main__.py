"""`python -m packedbed` runs the command."""

from packedbed.cli import main

if __name__ == "__main__":
    raise SystemExit(main())

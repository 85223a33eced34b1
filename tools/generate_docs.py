"""Write the files that derive from the newest bundled release and from the docstrings."""

from pathlib import Path

from api_reference import pages

from packedbed.plotting import save_figure
from packedbed.release.store import open_release
from packedbed.site.plots.overview import peclet_figure

ROOT = Path(__file__).resolve().parents[1]
COPIES = {"docs/data-dictionary.md": "DICTIONARY.md", "CITATION.cff": "CITATION.cff"}


def main() -> None:
    release = open_release()
    for target, name in COPIES.items():
        (ROOT / target).write_bytes((release.folder / name).read_bytes())
    for name, text in pages().items():
        (ROOT / "docs" / "reference" / name).write_text(text, "utf-8")
    save_figure(peclet_figure(release), ROOT / "docs" / "peclet.png")


if __name__ == "__main__":
    main()

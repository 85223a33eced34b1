from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).resolve().parents[2] / "docs" / "notebook.ipynb"


def test_the_notebook_shows_each_result_as_html_and_each_plot_once(tmp_path, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, timeout=300).execute(cwd=tmp_path)
    _, *cells = (cell for cell in notebook.cells if cell.cell_type == "code")
    for cell in cells:
        kinds = [kind for output in cell.outputs for kind in output.get("data", {})]
        wanted = "image/png" if cell.source.endswith(";") else "text/html"
        assert kinds.count(wanted) == 1, cell.source

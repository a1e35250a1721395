import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from slotting import InputError
from slotting_workbench.report.publish import publish, write_notebook


def finished(folder, *chapters):
    folder.mkdir()
    (folder / "report.html").write_text(folder.name)
    for name in chapters:
        write_notebook(new_notebook(cells=[new_code_cell("1")]), folder / name)
    return folder


@pytest.fixture
def out(tmp_path):
    return finished(tmp_path / "earlier", "01.ipynb", "02.ipynb")


def test_an_earlier_reports_leftovers_go_and_other_files_stay(tmp_path, out):
    (out / "assignment.csv").write_text("an earlier plan")
    (out / "summary.json").write_text("{}")
    (out / "moves.csv").write_text("from the WMS")
    (out / "notes.txt").write_text("mine")
    (out / "copy.ipynb").write_bytes((out / "02.ipynb").read_bytes())
    publish(finished(tmp_path / "later", "01.ipynb"), out)
    names = {path.name for path in out.glob("[!.]*")}
    assert names == {"report.html", "01.ipynb", "moves.csv", "notes.txt", "copy.ipynb"}
    assert (out / "report.html").read_text() == "later"


def test_an_edited_notebook_is_never_replaced(tmp_path, out):
    notebook = nbformat.read(out / "01.ipynb", 4)
    notebook.cells[0].source = "my own analysis"
    nbformat.write(notebook, out / "01.ipynb")
    with pytest.raises(InputError, match="has been edited"):
        publish(finished(tmp_path / "later", "01.ipynb"), out)
    assert "my own analysis" in (out / "01.ipynb").read_text()
    assert (out / "report.html").read_text() == "earlier"

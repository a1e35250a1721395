"""Put a finished report in place of an earlier one, without harming anybody's own files."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path

import nbformat
from filelock import FileLock
from nbformat import NotebookNode

from slotting.errors import InputError
from slotting_workbench.planning.moves import is_move_list

FORMAT_VERSION = 1
PAGE, WORKBOOK = "report.html", "report.xlsx"
FILES = (WORKBOOK, "assignment.csv", "summary.json", PAGE)


def write_notebook(notebook: NotebookNode, path: Path) -> None:
    """Stamp it, so that a later report can tell whether someone has edited it since."""
    stamp = {"format_version": FORMAT_VERSION, "sha256": _digest(notebook, path)}
    notebook.metadata["slotting_report"] = stamp
    nbformat.write(notebook, path)


def check_free(out: Path, notebooks: Iterable[str], inputs: Iterable[Path] = ()) -> None:
    """Refuse a folder where the report would replace an input or an edited notebook."""
    taken = {out.resolve(), *((out / name).resolve() for name in FILES)}
    for path in inputs:
        if path.resolve() in taken:
            raise InputError(
                f"The report would write into or over its input {path}. "
                "Choose another --out, to keep your files safe."
            )
    for path in (out / name for name in notebooks):
        if path.exists() and not _is_untouched(path):
            raise InputError(
                f"The report would replace {path}, which has been edited or is not from a report. "
                "Rename that notebook, or choose another --out."
            )


def publish(finished: Path, out: Path) -> None:
    """Move the files in, the page last. The lock keeps two reports from mixing their files."""
    notebooks = [path.name for path in finished.glob("*.ipynb")]
    with FileLock(out / ".report.lock"):
        check_free(out, notebooks)
        for path in out.glob("*.ipynb"):  # chapters that only the earlier report had
            if path.name not in notebooks and _is_untouched(path):
                path.unlink()
        if is_move_list(out / "moves.csv"):  # from `slotting solve`, to an earlier plan
            (out / "moves.csv").unlink()
        earlier_plan = (out / "summary.json").exists()
        for name in [*notebooks, *FILES]:
            if (finished / name).exists():
                (finished / name).replace(out / name)
            elif earlier_plan:
                (out / name).unlink(missing_ok=True)


def _is_untouched(path: Path) -> bool:
    try:
        notebook = nbformat.read(path, as_version=4)
        return bool(notebook.metadata["slotting_report"]["sha256"] == _digest(notebook, path))
    except (OSError, ValueError, KeyError, AttributeError, nbformat.ValidationError):
        return False


def _digest(notebook: NotebookNode, path: Path) -> str:
    """The name counts too: a renamed copy is one that somebody wants to keep."""
    content = [path.name, *(cell.source for cell in notebook.cells)]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()

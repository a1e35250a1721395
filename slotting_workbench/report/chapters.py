"""The notebooks that make up a report, and the parameters they take."""

import ast
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from slotting.errors import InputError

LAB_ONLY = "lab-only"  # the tag of a cell that the report neither runs nor shows


@dataclass(frozen=True, eq=False)
class Chapter:
    path: Path
    notebook: NotebookNode
    defaults: dict[str, Any]
    """The names in the parameters cell that have a plain value."""

    @property
    def title(self) -> str:
        texts = (cell.source for cell in self.notebook.cells if cell.cell_type == "markdown")
        heading = re.search(r"^# (.+)", next(texts, ""), re.MULTILINE)
        return heading[1] if heading else self.path.stem


def find_chapters(folder: Path) -> tuple[list[Chapter], list[Path]]:
    """The numbered notebooks that take `results_dir`, in order, and all other notebooks."""
    paths = sorted(folder.glob("[!.]*.ipynb"))
    numbered = [read_chapter(path) for path in paths if path.name[0].isdigit()]
    chapters = [chapter for chapter in numbered if "results_dir" in chapter.defaults]
    if not chapters:
        raise InputError(
            f"{folder} holds no notebook for a report: one with a name such as 01_explore.ipynb "
            "and a results_dir parameter. `slotting init DIR` makes copies to edit."
        )
    taken = {chapter.path for chapter in chapters}
    return chapters, [path for path in paths if path not in taken]


def read_chapter(path: Path) -> Chapter:
    try:
        notebook = nbformat.read(path, as_version=4)
        cells = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", [])]
        statements = ast.parse(cells[0].source).body if cells else []
    except SyntaxError as error:
        raise InputError(
            f"{path}: line {error.lineno} of the parameters cell is not plain Python "
            f"({error.msg}). Keep that cell to lines such as seed = 0."
        ) from error
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise InputError(f"{path} is not a notebook. Restore it, or move it away.") from error
    defaults = {}
    for statement in statements:
        match statement:
            case (
                ast.Assign(targets=[ast.Name(id=name)], value=value)
                | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value)
            ):
                with suppress(ValueError):
                    defaults[name] = ast.literal_eval(value)
    return Chapter(path, notebook, defaults)

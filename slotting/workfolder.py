"""A folder of the user's own, with editable notebooks. Nothing in it is ever overwritten."""

import json
import os
from pathlib import Path

from slotting import bundle
from slotting.output import atomic


def copy_notebooks(folder: str | os.PathLike[str], site_path: str | None = None) -> list[Path]:
    """Copy the notebooks that `folder`/notebooks lacks into it, and return the new files.

    The copies open `site_path`, which is relative to the notebooks, in place of the demo.
    """
    target = Path(folder) / "notebooks"
    target.mkdir(parents=True, exist_ok=True)
    written = []
    for source in sorted(bundle.NOTEBOOKS.glob("*.ipynb")):
        text = source.read_text(encoding="utf-8")
        if site_path is not None:
            text = text.replace(_assignment("demo"), _assignment(site_path), 1)
        if write_new(target / source.name, text):
            written.append(target / source.name)
    return written


def write_new(path: Path, text: str) -> bool:
    """Write a file unless it exists, and tell whether it was written."""
    if os.path.lexists(path):
        return False
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
    return True


def _assignment(site_path: str) -> str:
    """The Python line that sets `site_path`, as it stands inside a notebook's JSON."""
    return json.dumps(f"site_path = {json.dumps(site_path, ensure_ascii=False)}")[1:-1]

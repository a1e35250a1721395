"""Open JupyterLab on editable copies of the notebooks. Your edits are kept."""

import argparse
import itertools
import os
import tempfile
from pathlib import Path
from urllib.parse import quote

from slotting.errors import InputError
from slotting_workbench.bundle import DATA, NOTEBOOKS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "site", metavar="SITE", nargs="?", default="demo", help="a folder or workbook, demo or wepa"
    )
    add("--port", metavar="N", type=int, help="default: the first free one from 8888")
    add("--no-browser", action="store_true", help="only print the address")


def run(arguments: argparse.Namespace) -> int:
    from ipykernel.kernelspec import write_kernel_spec
    from jupyterlab.labapp import LabApp

    if arguments.port is not None and not 0 <= arguments.port <= 65535:
        raise InputError(f"--port must be from 0 to 65535, not {arguments.port}.")
    notebooks = notebooks_for(arguments.site)
    first = min(notebooks.glob("01*.ipynb"))
    print(f"Your notebooks for {arguments.site} are in {notebooks}.", flush=True)
    options = [
        "--ServerApp.ip=127.0.0.1",
        "--ServerApp.allow_root=True",  # in a container there is often no other user
        f"--ServerApp.root_dir={Path.cwd()}",
        f"--LabApp.default_url=/lab/tree/{quote(first.as_posix())}",
        *(["--no-browser"] if arguments.no_browser else []),
        *([] if arguments.port is None else [f"--ServerApp.port={arguments.port}"]),
    ]
    with tempfile.TemporaryDirectory(prefix="slotting-") as scratch:
        # Found first, since an installed `python3` kernel may belong to another environment.
        write_kernel_spec(Path(scratch, "kernels", "python3"))
        search = [scratch, os.environ.get("JUPYTER_PATH")]
        os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, search))
        LabApp.launch_instance(options)
    return 0


def notebooks_for(site: str) -> Path:
    """The folder with this site's notebooks, after copying in those that it lacks.

    That is ./notebooks, unless it holds the originals or other work: then ./lab/SITE/notebooks.
    """
    from slotting_workbench.reading import read_site
    from slotting_workbench.workfolder import copy_notebooks

    target = _located(site, Path())
    if not target.exists():
        read_site(site)  # says what is wrong with the name
    names = (f"{target.stem}-{n}" if n > 1 else target.stem for n in itertools.count(1))
    for folder in itertools.chain([Path()], (Path("lab", name) for name in names)):
        notebooks = folder / "notebooks"
        opened = _sites_opened(notebooks)
        free = not any(notebooks.glob("*.ipynb"))
        if notebooks.resolve() != NOTEBOOKS and (free or target in opened.values()):
            break
    for name, other in opened.items():
        if other != target:
            print(f"{notebooks / name} opens {other}. Change its site_path to open {site}.")
    copy_notebooks(folder, _from_notebooks(target, notebooks) if Path(site).exists() else site)
    return notebooks


def _located(site: str, folder: Path) -> Path:
    """Where `read_site(site)` looks when it runs in `folder`."""
    return (folder / site if (folder / site).exists() else DATA / site).resolve()


def _sites_opened(notebooks: Path) -> dict[str, Path]:
    from slotting_workbench.report.chapters import read_chapter

    opened = {}
    for path in sorted(notebooks.glob("[0-9]*.ipynb")):
        try:
            site = read_chapter(path).defaults.get("site_path")
        except InputError:  # JupyterLab is the place to mend it
            continue
        if isinstance(site, str):
            opened[path.name] = _located(site, notebooks)
    return opened


def _from_notebooks(site: Path, notebooks: Path) -> str:
    """Relative if the site is in this folder, so that the folder can be moved as a whole."""
    inside = site.is_relative_to(Path.cwd().resolve())
    return Path(os.path.relpath(site, notebooks.resolve()) if inside else site).as_posix()

"""Open JupyterLab on Start here, among editable copies of the notebooks. Your edits are kept."""

import argparse
import os
import tempfile
from pathlib import Path
from urllib.parse import quote

from slotting.errors import InputError
from slotting_workbench.commands import SITE_HELP


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("site", metavar="SITE", nargs="?", default="demo", help=f"{SITE_HELP} (default: demo)")
    add("--port", metavar="N", type=int, help="default: the first free one from 8888")
    add("--no-browser", action="store_true", help="only print the address")


def run(arguments: argparse.Namespace) -> int:
    from ipykernel.kernelspec import write_kernel_spec
    from jupyterlab.labapp import LabApp

    from slotting_workbench.workfolder import notebooks_for, trust_start_page

    if arguments.port is not None and not 0 <= arguments.port <= 65535:
        raise InputError(f"--port must be from 0 to 65535, not {arguments.port}.")
    notebooks = notebooks_for(arguments.site)
    first = trust_start_page(notebooks)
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

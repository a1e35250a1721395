"""Run one notebook through papermill, in this environment's Python."""

import logging
import os
import sys
import tempfile
import threading
from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode

from slotting.errors import NoPlanError, SlottingError
from slotting.progress import watched
from slotting.solvers.run import Run
from slotting_workbench.report.chapters import LAB_ONLY, Chapter

_ENVIRONMENT = {"SLOTTING_PROGRESS": "0", "MPLBACKEND": "module://matplotlib_inline.backend_inline"}
_LONGEST_SOCKET_PATH = 100
# Failures are told in our own words; papermill's log would also call a Ctrl-C a dead kernel.
logging.getLogger("papermill").addHandler(logging.NullHandler())


def execute(
    chapter: Chapter, parameters: Mapping[str, Any], out: Path, cwd: Path, run: Run
) -> NotebookNode:
    """The executed notebook. If it fails, the part that ran is kept in a new folder in `out`."""
    with tempfile.TemporaryDirectory(prefix="slotting-") as scratch:
        output = Path(scratch) / "output.ipynb"

        def work() -> NotebookNode:
            return papermill.execute_notebook(
                deepcopy(chapter.notebook),
                output,
                dict(parameters),
                kernel_name="python3",
                language="python",
                progress_bar=False,
                skip_cells_with_tag=LAB_ONLY,
                start_timeout=300,
                kernel_manager_class=_kernel_manager(Path(scratch), run.stop),
                shutdown_kernel="immediate",
                resources={"metadata": {"path": str(cwd)}},
            )

        live = sys.stderr.isatty()  # a log gets one line instead of a bar
        if not live and os.environ.get("SLOTTING_PROGRESS") != "0":
            print(f"Running {run.stage}", file=sys.stderr)
        try:
            # On a thread, because nbclient would take over Ctrl-C on the main one.
            notebook = watched(work, run, live)
        except (papermill.PapermillExecutionError, RuntimeError, TimeoutError) as error:
            if run.stop.is_set():
                raise KeyboardInterrupt from None
            raise _failure(chapter, error, output, out) from error
    if run.stop.is_set():
        raise KeyboardInterrupt
    return _standing_alone(notebook)


def _kernel_manager(scratch: Path, stop: threading.Event) -> type[AsyncKernelManager]:
    class Client(AsyncKernelClient):
        async def is_alive(self) -> bool:
            """nbclient asks every second, and kills a kernel that is not: that is our Ctrl-C."""
            return not stop.is_set() and await super().is_alive()

    class Manager(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            # Sockets in a private folder: two reports cannot race for one port.
            socket = str(scratch / "kernel")
            if os.name == "posix" and len(os.fsencode(socket)) < _LONGEST_SOCKET_PATH:
                options |= {"transport": "ipc", "ip": socket}
            super().__init__(connection_file=str(scratch / "kernel.json"), **options)
            self.client_factory = Client

        @property
        def kernel_spec(self) -> KernelSpec:
            """Not the installed `python3` kernel, which may belong to another environment."""
            launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
            return KernelSpec(argv=launch, env=_ENVIRONMENT, language="python")

    return Manager


def _failure(chapter: Chapter, error: Exception, output: Path, out: Path) -> SlottingError:
    kind = SlottingError
    cause = f": its Python process stopped ({error}), perhaps for lack of memory"
    if isinstance(error, papermill.PapermillExecutionError):
        cause = f" in cell [{error.exec_count}]: {error.ename}: {error.evalue}"
        kind = NoPlanError if error.ename == NoPlanError.__name__ else SlottingError
    kept = Path(tempfile.mkdtemp(prefix="failed-", dir=out)) / chapter.path.name
    partly_run = nbformat.read(output, as_version=4) if output.exists() else chapter.notebook
    nbformat.write(_standing_alone(partly_run), kept)
    return kind(
        f"{chapter.path.name} failed{cause}\n"
        f"The partly run notebook is {kept}\nAny earlier report in {out} is unchanged."
    )


def _standing_alone(notebook: NotebookNode) -> NotebookNode:
    """Forget the scratch folders, which will be gone when someone runs the notebook again."""
    for cell in notebook.cells:
        if "injected-parameters" in cell.metadata.get("tags", []):
            lines = cell.source.splitlines(keepends=True)
            cell.source = "".join(line for line in lines if not line.startswith("results_dir ="))
    record = notebook.metadata.get("papermill", {})
    record.get("parameters", {}).pop("results_dir", None)
    record.update(input_path=None, output_path=None)
    return notebook

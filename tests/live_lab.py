"""Start `slotting lab` in a scratch folder, and drive its notebooks from a browser page."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import nbformat

_PATIENCE_SECONDS = 180
_CONFIG = {
    "LabApp": {
        "expose_app_in_browser": True,
        # These would go to the internet.
        "news_url": None,
        "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "extension_manager": "readonly",
    }
}
_USER_SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false"},
    "notebook-extension/tracker": {"windowingMode": "none"},  # keep every cell in the page
}
_KERNEL_READY = """() => {
    const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
    return kernel?.connectionStatus === "connected" && kernel.status === "idle";
}"""


@dataclass(frozen=True)
class Lab:
    url: str
    token: str
    notebooks: Path

    def write(self, name, *cells):
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, self.notebooks / name)

    def enter(self, page):
        """Go where `slotting lab` sends the browser."""
        page.goto(f"{self.url}?token={self.token}")
        page.wait_for_function(_KERNEL_READY)

    def open(self, page, name):
        """Open a notebook in a fresh workspace."""
        workspace = f"{self.url}lab/workspaces/w{time.time_ns()}"
        page.goto(f"{workspace}/tree/notebooks/{name}?token={self.token}")
        page.wait_for_function(_KERNEL_READY)

    def run(self, page, name):
        self.open(page, name)
        page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells'); }")

    def answers(self):
        request = Request(f"{self.url}api/status", headers={"Authorization": f"token {self.token}"})
        with suppress(OSError), build_opener(ProxyHandler({})).open(request, timeout=10):
            return True
        return False


@contextmanager
def serve(folder, site="demo"):
    """JupyterLab on loopback, with a token of its own making and none of the user's settings."""
    home = folder / ".jupyter"
    for plugin, settings in _USER_SETTINGS.items():
        path = home / "lab/user-settings/@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(settings))
    (home / "jupyter_lab_config.json").write_text(json.dumps(_CONFIG))
    names = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = os.environ | dict.fromkeys(names, str(home))
    command = [sys.executable, "-m", "slotting", "lab", str(site), "--no-browser", "--port", "0"]
    log = home / "log.txt"
    with log.open("w") as output:
        server = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not ((lab := _announced(home, folder)) and lab.answers()):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"JupyterLab did not start:\n{log.read_text()}")
            time.sleep(0.2)
        yield lab
    finally:
        server.terminate()  # it then shuts its kernels down
        try:
            server.wait(60)
        except subprocess.TimeoutExpired:
            server.kill()


def grip(page, label, share):
    """Drag a slider's handle to `share` of its track, and hold it there."""
    slider = page.locator(".widget-slider", has_text=label)
    handle = slider.locator(".noUi-handle")
    handle.hover()
    track = slider.locator(".noUi-base").bounding_box()
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], track["y"] + track["height"] / 2, steps=4)


def slide(page, label, share):
    grip(page, label, share)
    page.mouse.up()


def _announced(home, folder):
    for path in home.glob("jpserver-*.json"):
        with suppress(ValueError):  # still being written
            server = json.loads(path.read_text())
            return Lab(server["url"], server["token"], folder / "notebooks")
    return None

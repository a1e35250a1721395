"""The package as users get it. Installs borrow the dependencies from here, and need no index."""

import os
import shutil
import site
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parent.parent
SHIPPED = (
    "slotting",
    "slotting_workbench",
    "LICENSE",
    "notebooks",
    "data",
    "pyproject.toml",
    "README.md",
    ".gitignore",
)


def run(*words, cwd):
    done = subprocess.run(list(map(str, words)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


def test_environment_yml_is_in_step_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    expected = {"python" + project["requires-python"], "pip", *project["dependencies"]}
    assert {entry for entry in listed if isinstance(entry, str)} == expected


@pytest.fixture
def source(tmp_path):
    (tmp_path / "source").mkdir()
    for name in SHIPPED:
        copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy
        copy(ROOT / name, tmp_path / "source" / name)
    return tmp_path / "source"


def as_wheel(source):
    run(sys.executable, "-m", "build", "--no-isolation", cwd=source)  # by way of the sdist
    return shutil.move(next((source / "dist").glob("*.whl")), source.parent)


def as_git_url(source):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    run("git", "init", cwd=source)
    run("git", "add", ".", cwd=source)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run("git", *identity, "-c", "commit.gpgsign=false", "commit", "-m", "All", cwd=source)
    return f"git+{source.as_uri()}"


def installed(requirement, folder):
    """The Python of a new environment in `folder` that holds its own copy of the package."""
    venv.create(folder / "env")
    python = folder / "env" / ("Scripts" if os.name == "nt" else "bin") / "python"
    packages = run(
        python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))", cwd=folder
    )
    Path(packages, "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]
    run(python, "-m", "pip", "install", *offline, requirement, cwd=folder)
    where = run(python, "-c", "import slotting; print(slotting.__file__)", cwd=folder)
    assert Path(where).is_relative_to(packages)
    return python, Path(where).parent


@pytest.mark.slow
def test_a_wheel_writes_the_demo_report_outside_the_checkout(source, tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_PATH", str(Path(sys.prefix, "share", "jupyter")))  # borrowed too
    python, _ = installed(as_wheel(source), tmp_path)
    shutil.rmtree(source)
    run(python.with_name("slotting"), "report", "--out", "out", cwd=tmp_path)
    assert "Driving saved a year" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert len(list((tmp_path / "out").glob("*.ipynb"))) == 7


@pytest.mark.slow
def test_a_git_url_installs_every_file(source, tmp_path):
    def files(folder):
        found = (file for file in folder.rglob("*") if file.is_file())
        kept = (f for f in found if not {"__pycache__", ".ipynb_checkpoints"} & set(f.parts))
        return {file.relative_to(folder).as_posix() for file in kept}

    python, package = installed(as_git_url(source), tmp_path)
    bundled = {f"bundled/{top}/{n}" for top in ("notebooks", "data") for n in files(ROOT / top)}
    assert files(package) == files(ROOT / "slotting")
    workbench = "slotting_workbench"
    assert files(package.with_name(workbench)) == files(ROOT / workbench) | bundled
    assert "120" in run(python.with_name("slotting"), "check", "demo", cwd=tmp_path)

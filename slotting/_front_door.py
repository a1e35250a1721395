"""`import slotting` also leads to the workbench. No other module here knows that package.

Editors and mypy read the `.pyi` files beside this one, which say the same.
"""

import ast
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.resources import files
from importlib.util import find_spec
from types import CodeType, ModuleType
from typing import Any

_WORKBENCH_MODULES = (
    *("bundle", "cli", "commands", "generate", "notebook", "output", "planning", "playing"),
    *("plots", "reading", "report", "scenarios", "settings", "widgets", "workfolder"),
)


class _Aliases(MetaPathFinder, Loader):
    """Makes `slotting.plots.style` the very module `slotting_workbench.plots.style`."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        package, _dot, rest = name.partition(".")
        if package != "slotting" or rest.partition(".")[0] not in _WORKBENCH_MODULES:
            return None
        real = find_spec(f"slotting_workbench.{rest}")
        return real and ModuleSpec(name, self, origin=real.origin)

    def get_code(self, name: str) -> CodeType:
        """For `python -m slotting.generate`."""
        real: Any = find_spec(name.replace("slotting", "slotting_workbench", 1))
        return real.loader.get_code(real.name)

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = workbench(module.__name__.removeprefix("slotting."))


def workbench(module: str) -> ModuleType:
    return import_module(f"slotting_workbench.{module}")


def install() -> tuple[list[str], Callable[[str], Any], Callable[[], list[str]]]:
    """Start aliasing, and return the package's `__all__`, `__getattr__` and `__dir__`."""
    sys.meta_path.insert(0, _Aliases())
    stub = ast.parse(files("slotting").joinpath("__init__.pyi").read_bytes())
    imports = (line for line in stub.body if isinstance(line, ast.ImportFrom))
    homes = {name.name: str(line.module) for line in imports for name in line.names}

    def look_up(name: str) -> Any:
        if name in homes:
            return getattr(import_module(homes[name]), name)
        if name.isidentifier() and not name.startswith("_") and find_spec(f"slotting.{name}"):
            return import_module(f"slotting.{name}")
        raise AttributeError(f"module 'slotting' has no attribute {name!r}")

    return sorted(homes), look_up, lambda: sorted({*homes, *vars(sys.modules["slotting"])})

"""The subcommands: each module here has `add_arguments` and `run`, and its docstring is its help.

All are imported for `--help`, so each imports pandas and the like inside its functions.
"""

import argparse
from collections.abc import Iterable, Mapping
from typing import Any

from slotting.run_settings import Setting


def add_settings(parser: "argparse._ActionsContainer", settings: Iterable[Setting]) -> None:
    """A flag for each setting. One that is not given stays None, so that a file can supply it."""
    for setting in settings:
        default = "" if setting.default is None else f" (default: {setting.default})"
        parser.add_argument(
            "--" + setting.name.replace("_", "-"),
            type=setting.kind,
            choices=setting.choices or None,
            metavar=None if setting.choices else {int: "N", float: "X"}.get(setting.kind, "TEXT"),
            help=(setting.meaning + default).replace("%", "%%"),
        )


def given_flags(arguments: argparse.Namespace, names: Iterable[str]) -> Mapping[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}

"""Read a site, say how each file was read, and list every problem."""

import argparse
import sys

from slotting.errors import InputError, NoPlanError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "site", metavar="SITE", help="a folder, workbook, site.toml or order file, or demo or wepa"
    )


def run(arguments: argparse.Namespace) -> int:
    from slotting.diagnose import obstacles
    from slotting_workbench.reading.sites import inspect_site

    site, findings = inspect_site(arguments.site)
    if findings.notes:
        _say(_section("How it was read", findings.notes) + "\n")
    if site is not None:
        _say(
            f"{site.name}: {len(site.products):,} products, {site.orders['order'].nunique():,} "
            f"orders, {len(site.orders):,} lines, {site.orders['pallets'].sum():,.0f} {site.unit}, "
            f"{len(site.zones):,} zones, {len(site.doors):,} doors."
        )
    if site is None or findings.missing:
        sections = [
            _section("Problems", findings.problems),
            _section("Still needed for a plan", findings.missing),
            "" if site is None else "The orders can be explored already, with slotting report.",
        ]
        raise InputError("\n\n".join(filter(None, sections)))
    if found := obstacles(site):
        raise NoPlanError(_section("The files are sound, but no plan can fit", found))
    _say("No problems found.")
    return 0


def _section(title: str, lines: list[str]) -> str:
    return "\n- ".join([f"{title}:", *lines]) if lines else ""


def _say(text: str) -> None:
    """Print a user's codes even where the output is not Unicode, and before any error."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)

"""Write the next shift's put-away list and each product's sequence of zones."""

import argparse
from pathlib import Path

from slotting_workbench.commands import SITE_HELP, add_settings, given_flags, read_and_warn
from slotting_workbench.play_settings import PLAY_SETTINGS

_SETTINGS = [name for name in PLAY_SETTINGS if name != "refit_days"]  # each list is fitted anew


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("site", metavar="SITE", help=SITE_HELP)
    add("--out", metavar="DIR", type=Path, required=True, help="where to write")
    add(
        "--arrivals",
        metavar="FILE",
        type=Path,
        help="expected receipts: product, pallets, [door], [date]",
    )
    add_settings(parser, (PLAY_SETTINGS[name] for name in _SETTINGS))


def run(arguments: argparse.Namespace) -> int:
    from slotting_workbench.output import output_set
    from slotting_workbench.playing import putaway

    site, source, arrivals = read_and_warn(arguments.site), arguments.site, arguments.arrivals
    with output_set(arguments.out, site, "putaway", source=source, inputs=[arrivals]) as scratch:
        lists = putaway(site, arrivals, **given_flags(arguments, _SETTINGS))
        lists.save(scratch)
    print(lists)
    if arrivals is None:
        print("For a list of the next shift's pallets, give --arrivals FILE.")
    print(f"Wrote {arguments.out / 'putaway.csv'}, sequences.csv and, to print, putaway.html.")
    return 0

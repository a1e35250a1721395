"""A folder of the user's own, with notebooks and a site to fill in. No edit is overwritten."""

import filecmp
import json
import os
import shutil
from pathlib import Path

import pandas as pd

from slotting.errors import InputError
from slotting.site import Site
from slotting_workbench import bundle
from slotting_workbench.output import atomic, write_csv
from slotting_workbench.reading.config import FORMAT_VERSION
from slotting_workbench.reading.files import SUFFIXES, table_named
from slotting_workbench.reading.findings import Findings, refusal
from slotting_workbench.reading.sites import inspect_site
from slotting_workbench.reading.sources import find_sources, stem

_BLANK = {
    "site.toml": f"""\
# Every setting is optional. `slotting check` says when one is needed.
format_version = {FORMAT_VERSION}
# name = "Main warehouse"
# decimal = ","             # 1.234,5
# day_first = true          # 01/02/2025 is 1 February

[orders]
# file = "exports/picks-*.csv"
# columns = {{ order = "Delivery", product = "Material", quantity = "Picked" }}
# unit = "pieces"           # or "cases", or "pallets"
# units_per_pallet = 48     # for products that have none of their own

[floor]
# cell_size = 1.2           # if you draw the hall in floor.csv or floor.xlsx
""",
    "orders.csv": "order,product,pallets,date\n",
    "products.csv": "product,inventory,pallets_per_location,current_zone,allowed_zones\n",
    "zones.csv": "zone,capacity,x,y,width,depth\n",
    "doors.csv": "door,kind,x,y\n",
    "distances.csv": "zone,door,distance\n",
}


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
        if _write_new(target / source.name, text):
            written.append(target / source.name)
    return written


def write_template(folder: Path, orders: Path | None = None) -> list[str]:
    """Write what `folder` lacks, and say what was done. Only our own blank forms are replaced."""
    done = [] if orders is None else _copy_orders(orders, folder)
    # A table that the user has under another name or in a workbook needs no form.
    folder.mkdir(parents=True, exist_ok=True)
    own = set(find_sources(folder, Findings()).paths)
    for name, text in _BLANK.items():
        if stem(folder / name) not in own and _write_new(folder / name, text):
            done.append(f"Wrote {folder / name}")
    if orders is None or not (wanted := {"products", "doors"} - own):
        return done
    site, findings = inspect_site(folder)
    if site is None:
        raise InputError(
            f"{refusal(str(folder), findings.problems)}\n"
            f"The orders and site.toml are in {folder}. Put this right there, and run the same "
            "command again."
        )
    for table, frame in (("products", _products(site)), ("doors", _doors(site))):
        if table in wanted and len(frame) and _is_free(folder / f"{table}.csv"):
            write_csv(folder / f"{table}.csv", frame)
            done.append(f"Wrote {folder / table}.csv")
    return list(dict.fromkeys(done))


def _copy_orders(orders: Path, folder: Path) -> list[str]:
    """Copy the order file, with the site.toml beside it if there is one."""
    if not orders.is_file():
        raise InputError(f"{orders} is not a file. Give --orders the file with the order lines.")
    named = find_sources(orders, Findings()).config.tables["orders"].file
    copies = {}
    settings = orders.with_name("site.toml")
    if settings.is_file() and named in ((), (orders.name,)) and _is_free(folder / "site.toml"):
        copies[settings] = folder / "site.toml"
    name = orders.name
    if named != (name,) and not (
        table_named(stem(orders)) == "orders" and name.lower().endswith(SUFFIXES)
    ):
        name = "orders" + (name[len(stem(orders)) :].lower() or ".csv")
    copies[orders] = folder / name
    done = []
    for source, target in copies.items():
        if target.is_file() and filecmp.cmp(source, target, shallow=False):
            continue
        if not _is_free(target):
            done.append(f"Kept {target}, which differs from {source}. Delete it to start afresh.")
            continue
        with atomic(target) as scratch:
            shutil.copyfile(source, scratch)
        done.append(f"Wrote {target}")
    return done


def _is_free(path: Path) -> bool:
    """Whether nothing is there but, at most, a form that was never filled in."""
    if not os.path.lexists(path):
        return True
    blank = _BLANK.get(path.name, "").encode()
    return (
        bool(blank)
        and path.is_file()
        and path.stat().st_size == len(blank)
        and path.read_bytes() == blank
    )


def _products(site: Site) -> pd.DataFrame:
    """The busiest first. The last two columns only help the analyst, and are not read."""
    blank = _BLANK["products.csv"].strip().split(",")[1:]
    if site.unit != "pallets":
        blank.insert(0, "units_per_pallet")
    table = pd.DataFrame("", site.products.index, blank)
    table["order_lines"] = site.orders["product"].value_counts().reindex(table.index, fill_value=0)
    table[f"shipped_{site.unit}"] = site.shipped.map("{:.12g}".format)
    return table.sort_values("order_lines", ascending=False, kind="stable").reset_index()


def _doors(site: Site) -> pd.DataFrame:
    docks = site.orders["door"].dropna().unique() if "door" in site.orders else []
    if site.floor is not None or not len(docks):
        return pd.DataFrame()
    return pd.DataFrame({"door": sorted(docks), "kind": "outbound", "x": "", "y": ""})


def _write_new(path: Path, text: str) -> bool:
    """Write a file unless it exists, and tell whether it was written."""
    if os.path.lexists(path):
        return False
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
    return True


def _assignment(site_path: str) -> str:
    """The Python line that sets `site_path`, as it stands inside a notebook's JSON."""
    return json.dumps(f"site_path = {json.dumps(site_path, ensure_ascii=False)}")[1:-1]

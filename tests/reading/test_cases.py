"""Small invented inputs that are easily misread, each with its right values in expected.json."""

import json
import re
from pathlib import Path

import pytest

from slotting import InputError, read_site

CASES = sorted(file.parent for file in Path(__file__).with_name("cases").glob("*/expected.json"))
REFUSED = {
    "codes-in-scientific-notation",
    "error-cell",
    "formula-without-value",
    "joined-codes-collide",
}


def values_of(site):
    shipped = site.orders.groupby("product")["pallets"].sum().round(6)
    return {
        "shipped": shipped.to_dict(),
        "totals": sorted(shipped),
        "orders": site.orders["order"].nunique(),
        "days": sorted({f"{day:%Y-%m-%d}" for day in site.orders.get("date", [])}),
        "inventory": site.products["inventory"].to_dict(),
        "current": None if site.current is None else site.current.to_dict(),
        "capacity": site.zones["capacity"].to_dict(),
    }


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case_is_read_right(case):
    expected = json.loads((case / "expected.json").read_text(encoding="utf-8"))
    path = case / "site" / expected.get("read", "")
    if case.name in REFUSED:
        with pytest.raises(InputError, match=expected["says"]):
            read_site(path, partial=True)
        return
    site = read_site(path, partial=True)
    values = values_of(site)
    wanted = {key: expected[key] for key in expected.keys() & values.keys()}
    assert {key: values[key] for key in wanted} == wanted
    assert wanted or re.search(expected["says"], "\n".join(site.notes), re.IGNORECASE)

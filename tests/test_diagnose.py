import pytest
from halls import racks
from hypothesis import given
from hypothesis import strategies as st
from truth import Oracle, plain_site, tiny_site

from slotting.diagnose import obstacles


def test_too_much_stock_gives_both_totals():
    [reason] = obstacles(plain_site(needs=[3, 3, 3], capacities=[4, 4]))
    assert "needs 9 locations and the zones hold 8" in reason


def test_a_product_larger_than_every_zone_is_named():
    [reason] = obstacles(plain_site(needs=[1, 6], capacities=[4, 5]))
    assert "'P1' needs 6" in reason
    assert "'Z1', holds 5" in reason


def test_clashing_rules_name_their_products_and_zones_only():
    rules = ["Z0|Z1", "Z0", "Z1", ""]
    [reason] = obstacles(plain_site([3, 3, 3, 1], [4, 4, 9], allowed_zones=rules))
    assert "'P0', 'P1', 'P2' need 9" in reason
    assert "zones 'Z0', 'Z1', which hold 8" in reason


@given(st.integers(0, 10_000))
@pytest.mark.slow
def test_an_obstacle_is_a_proof(seed):
    site = tiny_site(seed, rules=True, fill=0.95)
    assert not obstacles(site) or Oracle(site).optimum() is None


def test_a_kind_without_room_is_named_though_the_hall_has_room():
    bins = {"zone": ["Z1", "Z1", "Z1", "Z2"], "kind": ["", "", "", "chilled"]}
    stock, kinds = [("ice", "B1", 1), ("fish", "B4", 1)], {"kind": "chilled"}
    [reason] = obstacles(racks(bins, stock, {"ice": 1, "fish": 1}, kinds))
    assert (
        "kind 'chilled' ('ice', 'fish') need 2 locations, and the bins of that kind hold 1"
        in reason
    )

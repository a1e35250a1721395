import pandas as pd
import pytest

from slotting import InputError, make_site
from slotting_workbench.planning import dock_load, gain_split


@pytest.fixture
def site():
    """Six pallets of A left by D2 and two by D1, which is nearer to both zones."""
    doors = {"door": ["IN", "D1", "D2"], "kind": ["inbound", "outbound", "outbound"]}
    orders = {"order": ["1", "2"], "product": "A", "pallets": [6, 2], "door": ["D2", "D1"]}
    return make_site(
        orders=pd.DataFrame(orders),
        products=pd.DataFrame({"product": ["A"], "inventory": 1}),
        zones=pd.DataFrame({"zone": ["Z1", "Z2"], "capacity": 1, "x": 0, "y": [10, 30]}),
        doors=pd.DataFrame(doors | {"x": [0, 0, 5], "y": 0}),
    )


def test_the_cheapest_dock_gets_every_pallet_and_is_flagged(site):
    table = dock_load(site, {"A": "Z1"})
    assert table.to_numpy().tolist() == [[8, 1, True, 2], [0, 0, False, 6]]


def test_recorded_docks_spread_the_load(site):
    table = dock_load(site, {"A": "Z1"}, docks="recorded")
    assert table["pallets"].tolist() == [2, 6] and not table["crowded"].any()


def test_the_gain_is_split_into_storage_and_dock_choice(site):
    gains = gain_split(site, {"A": "Z2"}, {"A": "Z1"}, method="bip")
    assert gains.to_dict() == {
        "before": 16 * 30 + 6 * 5,
        "storage_only": 16 * 10 + 6 * 5,
        "after": 16 * 10,
        "storage_gain": 16 * 20,
        "dock_gain": 6 * 5,
    }


def test_the_split_needs_recorded_docks(demo):
    with pytest.raises(InputError, match="'door' column"):
        gain_split(demo, demo.current, demo.current)

from dataclasses import replace

from halls import corridor

from slotting import solve
from slotting_workbench.report.headline import Headline

# A ships 3 pallets and B one. A pallet travels 20 m through Z1 and 40 m through Z2.
ORDERS = [(1, "A", 3), (1, "B", 1)]


def headline(demand="orders", **columns):
    site = corridor({"product": ["A", "B"], "inventory": 1, **columns}, [1, 1], ORDERS)
    return Headline.of(solve(site, "bip", demand=demand))


def test_the_saving_is_a_share_of_todays_distance():
    found = headline(current_zone=["Z2", "Z1"])
    assert (found.before.distance, found.after.distance, found.saved) == (140, 100, 40)
    assert found.answer == "The proposed plan drives 28.6% less than today's"
    assert found.remarks == ["The plan moves 2 of 2 products."]


def test_a_longer_plan_says_so_and_why():
    overfull = headline(current_zone=["Z1", "Z1"])
    assert overfull.answer == "The proposed plan drives 25.0% more than today's"
    assert "1 location over capacity" in overfull.remarks[-1]
    misplaced = headline(current_zone=["Z1", "Z2"], allowed_zones=["Z2", ""])
    assert misplaced.answer == "The proposed plan drives 40.0% more than today's"
    assert "1 product outside the allowed zones" in misplaced.remarks[-1]


def test_without_a_current_plan_no_saving_over_today_is_claimed():
    found = headline()
    assert found.answer == "The proposed plan drives as far as the COI rule"
    assert "true saving is unknown" in found.remarks[0]
    assert replace(found, before=None).answer == "The proposed plan drives 100 m"


def test_a_simpler_demand_model_is_named():
    assert "the pairs model" in headline("pairs").remarks[0]

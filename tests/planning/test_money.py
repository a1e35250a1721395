import math
from dataclasses import replace

import pytest
from halls import corridor

from slotting import InputError
from slotting_workbench.planning import move_list, payback

RATES = {"speed_kmh": 2, "hourly_cost": 50, "handling_minutes": 3}


@pytest.fixture
def site():
    products = {"product": ["A", "B"], "inventory": [4, 3], "current_zone": ["Z1", "Z2"]}
    return corridor(products, [4, 4], [(1, "A", 10), (5, "B", 60)])


def test_payback_matches_a_hand_worked_case(site):
    figures = payback(site, move_list(site, {"A": "Z2", "B": "Z1"}), **RATES)
    # 50 pallets more are 10 m nearer, in and out: 1,000 m in 5 days, or one hour with the return.
    # B's 3 pallets go 20 m to staging and 10 m on, and A's 4 go 10 m: 130 m and 10 lifts.
    assert figures.to_dict() == pytest.approx(
        {
            "hours_saved_a_year": 73,
            "money_saved_a_year": 3650,
            "hours_to_move": 0.13 + 0.5,
            "cost_to_move": 31.5,
            "payback_days": 0.63 * 5,
        }
    )


def test_without_coordinates_a_move_is_priced_by_way_of_a_door(site):
    site = replace(site, zones=site.zones[["capacity"]])
    figures = payback(site, move_list(site, {"A": "Z2", "B": "Z1"}), **RATES)
    assert figures["hours_to_move"] == pytest.approx((3 * 30 + 4 * 30) / 1000 + 0.5)


def test_moves_that_save_nothing_never_pay_back(site):
    assert payback(site, move_list(site, site.current), **RATES)["payback_days"] == math.inf


def test_undated_orders_need_the_days_they_cover(site):
    site = replace(site, orders=site.orders.drop(columns="date"))
    moves = move_list(site, {"A": "Z2", "B": "Z1"})
    with pytest.raises(InputError, match="give days"):
        payback(site, moves, **RATES)
    assert payback(site, moves, days=365, **RATES)["hours_saved_a_year"] == pytest.approx(1)


def test_a_forklift_that_stands_still_is_refused(site):
    with pytest.raises(InputError, match="speed_kmh"):
        payback(site, move_list(site, site.current), speed_kmh=0, hourly_cost=50)

import numpy as np
import pytest
from truth import plain_site

from slotting import TooLargeError, make_site, solve
from slotting_workbench.generate import generate


def test_a_full_bip_too_large_to_build_gives_its_size_and_an_alternative():
    site = make_site(**generate(products=600, zones=30, docks=12, lines=12_000))
    with pytest.raises(TooLargeError, match=r"\d,\d{3},\d{3} linking variables.*'anneal'"):
        solve(site, "bip")


def test_the_simplified_optimum_is_a_bound_and_not_an_optimum_under_orders(three_orders):
    simplified = solve(three_orders, "simplified-bip")
    assert simplified.bound == solve(three_orders, "bip", demand="independent").distance
    assert simplified.bound < solve(three_orders, "bip").distance
    assert simplified.status == "finished"


def test_the_full_bip_has_the_simplified_plan_and_a_bound_without_any_time(demo):
    simplified, full = solve(demo, "simplified-bip", quick=True), solve(demo, "bip", seconds=1e-3)
    assert full.status == "time limit"
    assert full.assignment.equals(simplified.assignment)
    assert simplified.bound <= full.bound < full.distance


def test_the_integer_programs_fall_back_on_todays_plan():
    needs = np.random.default_rng(1).integers(100, 3000, 60)
    current = [f"Z{n // 3}" for n in range(60)]
    site = plain_site(needs, needs.reshape(20, 3).sum(axis=1), current_zone=current)
    assert solve(site, "bip", seconds=1e-3).assignment.tolist() == current

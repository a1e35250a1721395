import pytest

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

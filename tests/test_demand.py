import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from truth import Oracle, tiny_site

from slotting import InputError, demand_matrix
from slotting.demand import load_matrix
from slotting.run_settings import DEMANDS


def test_three_orders_gives_the_worked_demand_matrix(three_orders):
    demand = demand_matrix(three_orders)
    assert demand.to_dict() == {("A", "A"): 16, ("A", "B"): 18, ("B", "A"): 12, ("C", "A"): 2}


def test_a_tie_goes_to_the_code_that_sorts_first_as_text():
    lines = pd.DataFrame({"order": "o", "product": ["x", "9", "10"], "pallets": [1, 5, 5]})
    loads = load_matrix(lines, pd.Index(["x", "9", "10"]), "pairs").toarray()
    assert sorted(loads.tolist()) == [[0, 5, 5], [1, 0, 0]]


@given(st.integers(0, 10_000), st.sampled_from(DEMANDS))
@pytest.mark.slow
def test_loads_equal_those_built_order_by_order(seed, demand):
    site = tiny_site(seed)
    products = site.products.index
    expected = [[load[code] for code in products] for load in Oracle(site, demand).loads.values()]
    rows = load_matrix(site.orders, products, demand).toarray()
    assert sorted(rows[rows.any(axis=1)].tolist()) == sorted(expected)


def test_a_row_of_the_demand_matrix_adds_up_to_the_products_demand(demo):
    rows = demand_matrix(demo).groupby("product").sum()
    assert rows.to_dict() == demo.orders.groupby("product")["pallets"].sum().to_dict()


def test_an_unknown_demand_model_lists_the_known_ones(three_orders):
    with pytest.raises(InputError, match="orders, pairs, independent"):
        load_matrix(three_orders.orders, three_orders.products.index, "pair")

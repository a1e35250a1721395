import pytest
from sitefiles import read, refusal

ORDERS = """order,product,pallets,date
1,A,2,2025-01-01
2,A,3,2025-01-02 23:00
3,B,5,2025-01-03
"""


@pytest.fixture
def site(tmp_path):
    products = "product,inventory,opening_stock\nA,4,10\nB,2,5\n"
    receipts = "product,pallets,date\nA,7,2025-01-01\nB,1,2025-01-02\n"
    return read(tmp_path, orders=ORDERS, products=products, receipts=receipts)


def test_a_period_has_whole_days_and_its_own_opening_stock(site):
    day = site.between("2025-01-02", "2025-01-02")
    assert (list(day.orders["order"]), list(day.receipts["product"])) == (["2"], ["B"])
    assert day.products["opening_stock"].to_dict() == {"A": 10 + 7 - 2, "B": 5}


def test_undated_receipts_shrink_with_the_orders(tmp_path):
    site = read(tmp_path, orders=ORDERS, receipts="product,pallets\nA,8\n")
    assert list(site.between(last="2025-01-02").receipts["pallets"]) == [4]


def test_a_period_needs_dates_and_orders(site, three_orders):
    assert "No order is dated" in refusal(site.between, "2026-01-01")
    assert "Write the period's dates as" in refusal(site.between, "soon")
    assert "The orders have no dates" in refusal(three_orders.between, "2025-01-01")

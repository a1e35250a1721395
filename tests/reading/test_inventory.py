from sitefiles import notes, read, refusal

SNAPSHOTS = """date,product,pallets,bin
2025-01-31,A,4,01-01
2025-01-31,A,2,01-02
2025-01-31,B,3,02-01
2025-02-28,A,10,01-01
"""
DATED = "order,product,pallets,date\n1,A,6,2025-01-02\n2,A,1,2025-01-04 16:00\n3,B,3,2025-01-03\n"
RECEIPTS = "product,pallets,date\nA,8,2025-01-03\nB,1,2025-01-01\n"


def inventory(site):
    return site.products["inventory"].to_dict()


def test_mean_of_snapshots_counts_an_absent_product_as_zero(tmp_path):
    site = read(tmp_path, products=None, stock=SNAPSHOTS)
    assert inventory(site) == {"A": (4 + 2 + 10) / 2, "B": 3 / 2}
    assert "mean of 2 stock snapshots" in notes(site)


def test_a_file_without_dates_is_one_snapshot(tmp_path):
    files = {"stock 1": "SKU,Pallets\nA,4\nB,1\n", "stock 2": "SKU,Pallets\na,6\nB,2\n"}
    assert inventory(read(tmp_path, products=None, **files)) == {"A": 5, "B": 1.5}


def test_given_inventory_goes_before_snapshots(tmp_path):
    site = read(tmp_path, products="product,inventory\nA,1\nB,\n", stock=SNAPSHOTS)
    assert inventory(site) == {"A": 1, "B": 1.5}


def test_a_product_in_no_snapshot_is_named(tmp_path):
    site = read(tmp_path, products=None, stock="product,pallets\nA,4\n")
    assert inventory(site) == {"A": 4, "B": 0}
    assert "No snapshot has 1 product ('B')" in notes(site)


def test_stock_of_an_unlisted_product_takes_room(tmp_path):
    products = "product,allowed_zones\nA,Z1\nB,\n"
    site = read(tmp_path, products=products, stock="product,pallets\na,4\nB,1\nOld,2\n")
    assert inventory(site) == {"A": 4, "B": 1, "Old": 2}
    assert list(site.products["allowed_zones"]) == [("Z1",), (), ()]
    assert "added 1 product that products.csv lacks ('Old')" in notes(site)


def test_opening_stock_receipts_and_orders(tmp_path):
    products = "product,opening_stock\nA,10\nB,1\nC,5\n"
    site = read(tmp_path, orders=DATED, receipts=RECEIPTS, products=products)
    assert inventory(site) == {"A": (10 + 4 + 12 + 11) / 4, "B": (2 + 2 + 0 + 0) / 4, "C": 5}
    assert "The stock of 'B' falls below zero" in notes(site)


def test_a_shortfall_is_not_taken_from_later_receipts(tmp_path):
    site = read(
        tmp_path,
        orders="order,product,pallets,date\n1,A,10,2025-01-01\n",
        receipts="product,pallets,date\nA,10,2025-01-02\n",
        products="product,opening_stock\nA,0\n",
    )
    assert inventory(site) == {"A": (0 + 10) / 2}


def test_missing_inventory_names_row_and_remedy(tmp_path):
    message = refusal(read, tmp_path, products="product,inventory\nA,1\nB,\n")
    assert "products.csv, row 3, column 'inventory': no inventory for 1 product ('B')" in message


def test_locations_round_up_and_are_at_least_one(tmp_path):
    site = read(tmp_path, products="product,inventory,pallets_per_location\nA,7,3\nB,0,\n")
    assert site.locations.to_dict() == {"A": 3, "B": 1}


def test_rounding_noise_costs_no_location(tmp_path):
    stock = "product,pallets,date\nA,0.3,2025-01-01\nA,8.3,2025-01-02\nA,6.4,2025-01-03\n"
    assert read(tmp_path, products=None, stock=stock).locations["A"] == 5

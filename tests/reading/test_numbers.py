import pytest
from sitefiles import notes, read, read_orders, refusal


def orders(cells, delimiter=";"):
    rows = [("order", "product", "pallets"), *(("1", "A", f'"{cell}"') for cell in cells)]
    return "\n".join(map(delimiter.join, rows))


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["2,5", "3"], [2.5, 3]),
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1,234.5", "1,234"], [1234.5, 1234]),
        (["1,234", "0,5"], [1.234, 0.5]),
        (["1.234.567", "2.000"], [1234567, 2000]),
        (["1 234,5", "2\xa0000", "3\u202f000"], [1234.5, 2000, 3000]),
        (["1'234.5"], [1234.5]),
        (["1.5E+03", "+2", ".5"], [1500, 2, 0.5]),
    ],
)
def test_spellings(tmp_path, cells, values):
    assert list(read_orders(tmp_path, orders(cells)).orders["pallets"]) == values


@pytest.mark.parametrize(("cell", "delimiter"), [("1,234", ";"), ("1.234", ";"), ("1,234", ",")])
def test_thousand_or_fraction_is_never_guessed(tmp_path, cell, delimiter):
    text = orders(["5", cell], delimiter)
    message = refusal(read_orders, tmp_path, text)
    assert f"row 3, column 'pallets': '{cell}' is 1234 or about 1.2" in message
    for mark in ".,":
        site = read_orders(tmp_path, text, f'decimal = "{mark}"')
        assert site.orders["pallets"][1] == (1.234 if mark in cell else 1234)


def test_point_in_a_comma_separated_file_is_decimal_and_says_so(tmp_path):
    site = read_orders(tmp_path, "order,product,pallets\n1,A,1.234\n")
    assert site.orders["pallets"][0] == 1.234
    assert "has a decimal point, so '1.234' is 1.234" in notes(site)


def test_another_column_settles_the_mark(tmp_path):
    site = read(tmp_path, products="product;inventory;pallets_per_location\nA;1.200;2,5\nB;1;1\n")
    assert site.products["inventory"]["A"] == 1200


def test_two_marks_in_one_column_are_refused(tmp_path):
    message = refusal(read_orders, tmp_path, orders(["1,5", "2,5", "3.5"]))
    assert "row 4, column 'pallets': '3.5' does not fit the decimal comma" in message


@pytest.mark.parametrize("cell", ["nan", "inf", "-inf", "1e999", "3 pallets", "1.2.3"])
def test_what_is_no_finite_number(tmp_path, cell):
    message = refusal(read_orders, tmp_path, orders(["1", cell]))
    assert f"row 3, column 'pallets': '{cell}' is not a finite number" in message


@pytest.mark.parametrize(
    ("table", "text", "problem"),
    [
        ("products", "product,inventory\nA,-4\nB,1", "'inventory': '-4' is negative"),
        ("products", "product,inventory\nA,1e13\nB,1", "'inventory': '1e13' is more than"),
        ("products", "product,inventory,pallets_per_location\nA,1,0\nB,1,1", "'0' is less than"),
        ("zones", "zone,capacity\nZ1,2.5\nZ2,6", "'capacity': '2.5' is not whole"),
        ("zones", "zone,capacity\nZ1,\nZ2,6", "'capacity': the cell is empty"),
        ("distances", "zone,IN,D1\nZ1,-1,2\nZ2,3,4", "'IN': '-1' is negative"),
    ],
)
def test_out_of_range_is_one_problem(tmp_path, table, text, problem):
    message = refusal(read, tmp_path, **{table: text})
    assert message.startswith(f"{table}.csv, row 2, column ")
    assert problem in message

import pytest
from sitefiles import LINES, lines, notes, read, read_orders, refusal, shipped

HEADER = "order,product,pallets\n"


@pytest.mark.parametrize(
    "rows",
    [
        "1,A,2\n,B,1.5\n2,A,3\n",
        "1,,\n,A,2\n,B,1.5\n2,,\n,A,3\n",
        "1,A,2\nUrgent,,\nRing before delivery,,\n,B,1.5\n2,A,3\n,Use the side door,\n",
        "1,A,2\n1,B,1.5\n,,3.5\n2,A,3\n,,3\n,,6.5\n",
        "1,A,2\n,B,1.5\n,,3.5\n2,A,3\n",
    ],
    ids=["first-line", "heading", "remarks", "subtotals", "first-line-and-subtotal"],
)
def test_a_report_laid_out_for_the_eye(tmp_path, rows):
    assert lines(read_orders(tmp_path, HEADER + rows)) == LINES


def test_a_gap_is_not_filled_where_other_lines_repeat_the_order(tmp_path):
    message = refusal(read_orders, tmp_path, HEADER + "1,A,2\n1,B,1\n,A,3\n")
    assert "row 4, column 'order': the cell is empty" in message


def test_a_quantity_without_a_product_must_add_up(tmp_path):
    message = refusal(read_orders, tmp_path, HEADER + "1,A,2\n2,,7\n3,A,1\n")
    assert "row 3, column 'product': the cell is empty" in message


def test_a_date_on_the_first_line_holds_for_its_order(tmp_path):
    text = "order,product,pallets,date\n1,A,2,2025-03-03\n1,B,1,\n2,A,3,2025-03-04\n"
    assert list(read_orders(tmp_path, text).orders["date"].dt.day) == [3, 3, 4]


def test_a_numbered_line_counts_once_unless_anything_differs(tmp_path):
    text = "order,Pos,product,pallets,Pallet ID\n1,1,A,2,X\n1,1,A,2,X\n1,2,B,1,Y\n1,2,B,1,Z\n"
    assert shipped(read_orders(tmp_path, text)) == {"A": 2, "B": 2}
    assert shipped(read_orders(tmp_path, text, '[orders]\nrepeats = "keep"')) == {"A": 4, "B": 2}


def test_repeats_without_line_numbers_count_and_are_named(tmp_path):
    text = HEADER + "1,A,2\n2,B,1\n" * 2
    site = read_orders(tmp_path, text)
    assert shipped(site) == {"A": 4, "B": 2}
    assert "counted 2 repeats of an earlier line (rows 4, 5)" in site.notes[0]
    assert shipped(read_orders(tmp_path, text, '[orders]\nrepeats = "drop"')) == {"A": 2, "B": 1}


def test_baskets_in_one_cell(tmp_path):
    site = read_orders(tmp_path, 'Items\n"A, B"\nA\n"C | A"\n')
    assert (shipped(site), site.orders["order"].nunique()) == ({"A": 3, "B": 1, "C": 1}, 3)
    message = refusal(read_orders, tmp_path, 'order,SKUs,pallets\n1,"A;B",2\n2,A,1\n')
    assert "row 2, column 'SKUs': 'A;B' has several products in one cell" in message


@pytest.mark.parametrize(
    ("row", "column"), [('1,"4,00638E+12",1', "product"), ("1E+15,A,1", "order")]
)
def test_rounded_codes_are_refused(tmp_path, row, column):
    message = refusal(read_orders, tmp_path, f"{HEADER}{row}\n")
    assert f"row 2, column '{column}'" in message
    assert "rounded by a spreadsheet" in message


def test_an_error_saved_as_text_is_no_code(tmp_path):
    message = refusal(read_orders, tmp_path, HEADER + "#1001,A,1\n#1002,#NV,1\n")
    assert message.startswith("orders.csv, row 3, column 'product': '#NV' is a spreadsheet's error")


@pytest.mark.parametrize(
    ("encoding", "codes"),
    [
        ("cp1250", ["ŠROUB-Č", "Hřebík"]),
        ("cp1250", ["Tükör", "Fűrész", "Cső"]),
        ("iso-8859-2", ["Śruba", "Złączka"]),
        ("cp1254", ["Kaşık", "Çağ"]),  # noqa: RUF001
        ("cp1252", ["Smørrebrød", "Crème"]),
        ("cp1252", ["Smørrebrød", "Jalapeño", "Crème 2m³ £4"]),
    ],
)
def test_code_pages_with_latin_letters(tmp_path, encoding, codes):
    text = HEADER + "".join(f"1,{code},1\n" for code in codes)
    assert list(read_orders(tmp_path, text.encode(encoding)).products.index) == codes


@pytest.mark.parametrize(
    ("code", "encoding"),
    [
        ("Złączka Hřebík", "cp1250"),
        ("Čaj Řezivo", "cp1250"),
        ("ЖД-1", "cp1251"),
        ("カメラ", "cp932"),
    ],
)
def test_a_code_page_that_cannot_be_told_is_asked_for(tmp_path, code, encoding):
    data = f"{HEADER}1,{code},1\n".encode(encoding)
    assert "name its encoding" in refusal(read_orders, tmp_path, data)


@pytest.mark.parametrize(
    ("header", "rate"),
    [("KG", "Kilos per pallet"), ("Qty (rolls)", "Rolls/Pallet"), ("Qty (kg)", "UPP")],
)
def test_any_unit_with_a_rate(tmp_path, header, rate):
    products = f"product,inventory,{rate}\nA,4,250\nB,1,\n"
    site = read(tmp_path, orders=f"order,product,{header}\n1,A,500\n", products=products)
    assert shipped(site) == {"A": 2}


def test_a_faulty_rate_that_nothing_needs_refuses_nothing(tmp_path):
    site = read(tmp_path, products="product,inventory,Layers per pallet\nA,4,n/a\nB,1,5\n")
    assert "'Layers per pallet' is not used" in notes(site)


@pytest.mark.parametrize(
    ("codes", "said"),
    [
        (["5012340000000", "A"], "'5012340000000' rounded"),
        (["01-Mar", "A"], "'01-Mar' as dates"),
        (["AB 1", "AB-1"], "spelt in two ways"),
    ],
)
def test_suspect_codes_are_named(tmp_path, codes, said):
    assert said in read_orders(tmp_path, HEADER + "".join(f"1,{c},1\n" for c in codes)).notes[0]


def test_a_stock_list_with_empty_bins_and_each_product_named_once(tmp_path):
    stock = "product,bin,pallets\nA,X1,1\n,X2,2\n<< empty >>,X3,\nB,X4,1\n"
    site = read(tmp_path, stock=stock, products=None)
    assert site.products["inventory"].to_dict() == {"A": 3, "B": 1}


def test_a_line_of_products_is_no_line_number(tmp_path):
    text = "order,line,product,pallets\n1,Dairy,A,1\n1,Dairy,A,1\n"
    assert shipped(read_orders(tmp_path, text)) == {"A": 2}


def test_ditto_marks_repeat_the_order(tmp_path):
    site = read_orders(tmp_path, 'order,product,pallets\n1,A,2\n"""",B,1\n2,A,3\n')
    assert site.orders["order"].tolist() == ["1", "1", "2"]


def test_products_listed_in_brackets(tmp_path):
    text = """order,skus\n1,"['A', 'B']"\n2,['A']\n"""
    assert shipped(read_orders(tmp_path, text)) == {"A": 2, "B": 1}


def test_products_listed_with_their_counts_are_refused(tmp_path):
    text = "order,products\n1,2 x A; 1 x B\n2,3 x A\n"
    assert "several products in one cell" in refusal(read_orders, tmp_path, text)

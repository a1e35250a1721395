import codecs

import pytest
from sitefiles import LINES, TABLES, lines, notes, read_orders, refusal

ORDERS = TABLES["orders"]
ACCENTS = "order,product,pallets\n1,Crème brûlée,2\n2,Größe € 5,1\n"


@pytest.mark.parametrize(
    ("encoding", "said"),
    [
        ("utf-8", "UTF-8"),
        ("utf-8-sig", "UTF-8"),
        ("utf-16", "UTF-16"),
        ("utf-16-le", "UTF-16-LE"),
        ("utf-16-be", "UTF-16-BE"),
        ("cp1252", "Windows-1252"),
    ],
)
def test_encoding_is_found_and_named(tmp_path, encoding, said):
    site = read_orders(tmp_path, ACCENTS.encode(encoding))
    assert list(site.products.index) == ["Crème brûlée", "Größe € 5"]
    assert f"({said}, comma-separated)" in notes(site)


def test_another_code_page_must_be_named(tmp_path):
    data = "order,product,pallets\n1,Молоко цельное,2\n2,Хлеб пшеничный,1\n".encode("cp1251")
    assert "name its encoding in site.toml" in refusal(read_orders, tmp_path, data)
    site = read_orders(tmp_path, data, 'encoding = "windows-1251"')
    assert site.products.index[0] == "Молоко цельное"


def test_stray_byte_in_utf8_names_its_row(tmp_path):
    data = ACCENTS.encode() + b"3,caf\xe9,1\n"
    assert "orders.csv, row 4: this is not UTF-8" in refusal(read_orders, tmp_path, data)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_line_ends(tmp_path, end):
    assert lines(read_orders(tmp_path, ORDERS.rstrip().replace("\n", end))) == LINES


@pytest.mark.parametrize("delimiter", ",;\t|^")
def test_delimiters(tmp_path, delimiter):
    assert lines(read_orders(tmp_path, ORDERS.replace(",", delimiter))) == LINES


def test_sep_line_names_the_delimiter_and_counts_as_a_row(tmp_path):
    text = "sep=~\r\n" + ORDERS.replace(",", "~")
    assert lines(read_orders(tmp_path, codecs.BOM_UTF8 + text.encode())) == LINES
    assert "row 6, column 'pallets'" in refusal(read_orders, tmp_path, text + "3~A~many\n")


def test_commas_in_cells_do_not_outvote_semicolons(tmp_path):
    site = read_orders(tmp_path, "order;product;pallets\n1;a,b,c,d;2,5\n2;e,f,g,h;1,5\n")
    assert lines(site) == [["1", "a,b,c,d", 2.5], ["2", "e,f,g,h", 1.5]]


def test_quoted_and_padded_cells(tmp_path):
    text = (
        ' order , product , pallets \n1, "A, ""big""" , 2\n\xa02\t,"two\nlines",1\n3,12" pipe,1\n'
    )
    assert lines(read_orders(tmp_path, text)) == [
        ["1", 'A, "big"', 2],
        ["2", "two\nlines", 1],
        ["3", '12" pipe', 1],
    ]


def test_unclosed_quote_does_not_swallow_rows(tmp_path):
    text = 'order,pallets,product\n1,2,A\n2,1,"B\n3,1,C\n4,1,D\n'
    assert "row 3: a quote" in refusal(read_orders, tmp_path, text)


@pytest.mark.parametrize("rows", ["1,A,2\n2,A,1,200\n3,A,1\n", "1,A,2\n2,A,1,200\n3,A,1,5\n"])
def test_unquoted_comma_is_not_cut_off(tmp_path, rows):
    message = refusal(read_orders, tmp_path, "order,product,pallets\n" + rows)
    assert "orders.csv, row 3: more cells than the header has" in message


def test_short_rows_and_trailing_delimiters_keep_their_place(tmp_path):
    text = "order,product,pallets,remark\n1,A,2,,\n1,B,1.5\n2,A,3,rush\n"
    assert lines(read_orders(tmp_path, text)) == LINES


def test_a_dos_code_page_is_asked_for(tmp_path):
    text = "order,product,pallets\n1,TÜR,2\n2,GEHÄUSE,1\n".encode("cp850")
    assert "encoding" in refusal(read_orders, tmp_path, text)

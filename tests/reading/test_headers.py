import pytest
from sitefiles import LINES, lines, notes, read, read_orders, refusal

BODY = "\n1,A,2\n1,B,1.5\n2,A,3\n"


@pytest.mark.parametrize(
    "header",
    [
        "ORDER,Product , Pallets",
        "OrderNumber,SKU,Qty",
        "InvoiceNo,StockCode,Quantity",
        "Order ID,Item,Qty shipped",
        "Ordernummer,Artikel,Aantal",
        "Auftrag,Artikel-Nr.,Menge",
        "Auftragsnummer,Material,Anzahl Paletten",
        "Nº de pedido,Código de artículo,Cantidad",
    ],
)
def test_usual_names(tmp_path, header):
    assert lines(read_orders(tmp_path, header + BODY)) == LINES


def test_a_whole_site_in_german(tmp_path):
    site = read(
        tmp_path,
        **dict.fromkeys(["orders", "products", "zones", "doors", "distances"]),
        Aufträge="Auftrag;Artikel;Paletten;Datum\n1;A;2,5;25.03.2025",
        Artikel="Artikel;Bestand (Paletten)\nA;4",
        Zonen="Zone;Stellplätze;X;Y\nZ1;5;3;4",
        Tore="Tor;Art;X;Y\nT1;Eingang;0;0\nT2;Ausgang;3;0",
    )
    assert site.products["inventory"].to_dict() == {"A": 4}
    assert site.distances.to_dict("index") == {"Z1": {"T1": 7, "T2": 4}}


def test_titles_index_and_extra_columns_are_passed_over_and_named(tmp_path):
    text = "Pick report\nProduct,all\n\n,Colour,SKU,Pallets,Order\n0,red,A,2,1\n"
    site = read_orders(tmp_path, text)
    assert lines(site) == LINES[:1]
    assert "header in row 4, below the title 'Pick report', 'Product all'" in notes(site)
    assert "read 'SKU' as product; did not use 'Colour'" in notes(site)


def test_a_column_of_pallets_beats_one_of_pieces(tmp_path):
    site = read_orders(tmp_path, "Order,SKU,Qty,Pallets\n1,A,96,2\n")
    assert (lines(site), site.unit) == (LINES[:1], "pallets")


def test_unknown_header_is_mapped_in_site_toml(tmp_path):
    text = "XDOC,XMAT,XQTY" + BODY
    assert 'set columns.product = "its header" under [orders]' in refusal(
        read_orders, tmp_path, text
    )
    toml = '[orders]\ncolumns = { order = "xdoc", product = "XMAT", pallets = "XQTY" }'
    site = read_orders(tmp_path, text, toml)
    assert (lines(site), site.unit) == (LINES, "pallets")


def test_mapping_beats_a_usual_name_and_must_exist(tmp_path):
    text = "order,product,EAN,pallets\n1,Soap,871,2\n"
    site = read_orders(tmp_path, text, '[orders]\ncolumns.product = "EAN"')
    assert lines(site) == [["1", "871", 2]]
    message = refusal(read_orders, tmp_path, text, '[orders]\ncolumns.product = "GTIN"')
    assert "no column 'GTIN' among 'order', 'product', 'EAN', 'pallets'" in message


def test_two_columns_of_one_name_are_refused(tmp_path):
    message = refusal(read_orders, tmp_path, "order,product,pallets,Pallets\n1,A,2,3\n")
    assert "row 1: two columns are called 'pallets'" in message


def test_header_row_overrules_a_legend(tmp_path):
    text = "order,product,pallets\nnumber,code,count\norder,product,pallets" + BODY
    assert lines(read_orders(tmp_path, text, "[orders]\nheader_row = 3")) == LINES


def test_a_stock_code_beats_an_item_number(tmp_path):
    assert lines(read_orders(tmp_path, "Order,Item,StockCode,Pallets\n1,10,A,2\n")) == LINES[:1]

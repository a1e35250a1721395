"""Any spelling of the same lines reads back equal, and any damage gives our own error."""

import csv
import datetime
import gzip
import io
import tempfile
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from sitefiles import TABLES, write, write_book, write_site

from slotting import InputError, read_site

CODES = st.sampled_from(["007", "7", "NA", "1E5", "=1+1", "Größe", "a;b", "a,b", "x|y", '5" nail'])
LINES = st.lists(
    st.tuples(
        st.integers(1, 9999).map("{:05}".format),
        CODES,
        st.integers(1, 10**9).map(lambda cents: cents / 100),
        st.dates(datetime.date(2005, 1, 1), datetime.date(2030, 1, 1)),
    ),
    max_size=6,
)
# Every spelling of this line tells the day from the month.
TELLING = ("1", "Crème", 1234.5, datetime.date(2025, 3, 25))
HEADERS = [
    ["order", "product", "pallets", "date"],
    ["OrderNumber", "SKU", "Qty", "Ship date"],
    ["Ordernummer", "Artikel", "Aantal", "Datum"],
    ["Auftrag", "Artikelnummer", "Menge", "Lieferdatum"],
    ["Pedido", "Artículo", "Cantidad", "Fecha"],
]
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%Y%m%d", "%d %b %Y", "Excel"]
MARKS = [("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("'", ".")]


@st.composite
def spelled_rows(draw, lines):
    def pick(*choices):
        return draw(st.sampled_from(choices))

    (thousands, decimal), pattern, pad = pick(*MARKS), pick(*DATES), pick("", " ")

    def number(value):
        return f"{value:,.2f}".translate({ord(","): thousands, ord("."): decimal})

    def day(date):
        serial = (date - datetime.date(1899, 12, 30)).days
        return str(serial) if pattern == "Excel" else date.strftime(pattern)

    rows = [list(map(pick(str, str.upper, str.lower), pick(*HEADERS)))]
    rows += [[order, code, number(amount), day(date)] for order, code, amount, date in lines]
    if pick(False, True):
        rows.append([pick("Total", "Summe", ""), "", number(sum(line[2] for line in lines)), ""])
    order = draw(st.permutations(range(4)))
    rows = [[pad + row[at] + pad for at in order] for row in rows]
    if pick(False, True):
        rows = [[str(at or ""), *row, "n/a" if at else "Remark"] for at, row in enumerate(rows)]
    if pick(False, True):
        rows.insert(draw(st.integers(1, len(rows))), [])
    return pick([], [["Picks, all customers"], []]) + rows


@st.composite
def as_text(draw, rows):
    def pick(*choices):
        return draw(st.sampled_from(choices))

    delimiter, end, text = pick(*",;\t|^"), pick("\n", "\r\n", "\r"), io.StringIO()
    text.write(pick("", f"sep={delimiter}{end}"))
    quoting = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    csv.writer(text, delimiter=delimiter, lineterminator=end, quoting=quoting).writerows(rows)
    data = text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))
    return pick(bytes, gzip.compress)(data)


@settings(max_examples=80)
@given(LINES, st.data())
@pytest.mark.slow
def test_any_spelling_reads_back_equal(lines, data):
    lines = [*lines, TELLING]
    rows = data.draw(spelled_rows(lines))
    with tempfile.TemporaryDirectory() as folder:
        if data.draw(st.integers(0, 3)):
            write(Path(folder, "export.csv"), data.draw(as_text(rows)))
        else:
            with xlsxwriter.Workbook(
                Path(folder, "a.xlsx"), {"strings_to_formulas": False}
            ) as book:
                sheet = book.add_worksheet()
                for at, row in enumerate(rows):
                    sheet.write_row(at, 0, row)
        orders = read_site(folder, partial=True).orders
    assert list(orders.assign(date=orders["date"].dt.date).itertuples(index=False)) == lines


def sound_files():
    """Each is one file of the small site, or one more."""
    frame = pd.read_csv(io.StringIO(TABLES["orders"]))
    texts = {f"{name}.csv": text for name, text in TABLES.items()} | {
        "orders.csv": "order;sku;qty;uom;date;dock\n1;A;2,5;PAL;25.03.2025;D1\n2;B;9;PAL;1.4.25;",
        "products.csv": "product,inventory,zone,allowed_zones,upp\nA,4,Z1,Z1|Z2,9\nB,2.5,,,9\n",
        "distances.csv": "zone,IN,D1\nZ1,10,20\nZ2,30,40\n",
        "receipts.csv": "product,door,pallets,date\nA,IN,2,2025-03-25\n",
        "stock.csv": "product,pallets,date\nA,2,2025-03-25\n",
        "placements.csv": "product,zone,locations\nA,Z1,2\n",
        "floor.csv": "cell_size = 1\nin:IN,.,Z1\nout:D1,.,Z2\n",
        "site.toml": '[orders]\nfile = "orders.csv"\ncolumns.order = "order"\nheader_row = 1\n',
    }
    book = io.BytesIO()
    write_book(book, orders=[list(frame), *frame.to_numpy().tolist()])
    return {name: text.encode() for name, text in texts.items()} | {
        "orders.xlsx": book.getvalue(),
        "orders.parquet": frame.to_parquet(),
        "orders.csv.gz": gzip.compress(TABLES["orders"].encode(), mtime=0),
        "orders.txt": TABLES["orders"].encode("utf-16"),
    }


SOUND = sound_files()
DEBRIS = st.binary(max_size=3) | st.sampled_from(
    [b"", b'"', b"\n", b"\r", b",", b";", b"|", b"-", b"\0", b"\xff", b"e999", b"Z1", b"Total"]
)
CUTS = st.lists(
    st.tuples(st.integers(0, 99), st.sampled_from([0, 1, 3, 10, 10_000]), DEBRIS),
    min_size=1,
    max_size=3,
)


@settings(max_examples=80)
@given(st.sampled_from(list(SOUND)), CUTS)
@pytest.mark.slow
def test_damage_gives_a_sound_site_or_our_own_error(name, cuts):
    data = SOUND[name]
    for percent, length, debris in cuts:
        at = len(data) * percent // 100
        data = data[:at] + debris + data[at + length :]
    with tempfile.TemporaryDirectory() as folder:
        write_site(Path(folder), **{name.partition(".")[0]: None})
        write(Path(folder, name), data)
        try:
            site = read_site(folder)
        except InputError as error:
            assert str(error).endswith((".", "?"))
            return
    assert (site.orders["pallets"] > 0).all()
    assert site.orders["product"].isin(site.products.index).all()
    assert (site.products["inventory"] >= 0).all()
    assert (site.distances >= 0).all(axis=None)
    assert site.distances.shape == (len(site.zones), len(site.doors))

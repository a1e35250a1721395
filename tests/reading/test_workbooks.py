"""workbooks/ holds one site as a binary xls and as an ods file, written by xlwt and odfpy."""

import datetime
import shutil
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from sitefiles import LINES, MARCH_25, lines, notes, refusal, write, write_book, write_site

from slotting import read_site

BOOKS = Path(__file__).with_name("workbooks")


@pytest.mark.parametrize("name", ["site.xls", "site.ods"])
def test_merged_cells_hidden_sheets_and_errors(tmp_path, name):
    shutil.copy(BOOKS / name, tmp_path)
    site = read_site(tmp_path)
    assert lines(site) == [["1", "007", 2], ["1", "P2", 1.5], ["2", "007", 3]]
    assert set(site.orders["date"]) == {MARCH_25}
    assert site.zones["capacity"].to_dict() == {"A": 6, "B": 2}
    assert "left out the hidden sheet 'orders old'" in notes(site)
    write(tmp_path / "site.toml", '[products]\nsheet = "failed"')
    assert "row 3, column 'pallets_per_location': '#N/A'" in refusal(read_site, tmp_path)


def test_a_formula_counts_only_once_it_is_calculated(tmp_path):
    write_site(tmp_path, products=None)
    with xlsxwriter.Workbook(tmp_path / "products.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["product", "A", "B"])
        sheet.write("B1", "inventory")
        sheet.write_formula("B2", "=2+2", None, 4)
        sheet.write_formula("B3", "=1+1")
    message = refusal(read_site, tmp_path)
    assert message.startswith("products.xlsx, sheet 'Sheet1', row 3, column 'inventory': the cell")
    assert "formula that was never calculated" in message


def test_an_error_in_a_column_that_is_not_read_does_no_harm(tmp_path):
    rows = [["order", "product", "pallets", "Margin"], [1, "A", 2, "#DIV/0!"]]
    assert lines(read_site(write_book(tmp_path / "a.xlsx", S=rows), partial=True)) == LINES[:1]


def test_a_merged_quantity_is_not_counted_twice(tmp_path):
    path = write_book(
        tmp_path / "a.xlsx", S=[["order", "product", "pallets"], [1, "A", 2], [1, "B"]]
    )
    book = openpyxl.load_workbook(path)
    book.active.merge_cells("C2:C3")
    book.save(path)
    assert "row 3, column 'pallets': '2' is merged" in refusal(read_site, path, partial=True)


def test_a_long_code_stored_as_a_number_has_lost_digits(tmp_path):
    rows = [["order", "product", "pallets"], [1, 3.87123456789012e17, 2]]
    message = refusal(read_site, write_book(tmp_path / "a.xlsx", S=rows), partial=True)
    assert "rounded by a spreadsheet" in message


@pytest.mark.parametrize(
    ("stored", "texts", "days"),
    [
        ([(11, 4), (12, 4)], ["04/13/2025", "04/14/2025"], ["04-11", "04-12", "04-13", "04-14"]),
        ([(4, 11), (4, 12)], ["13/04/2025"], ["04-11", "04-12", "04-13"]),
    ],
    ids=["turned", "sound"],
)
def test_half_converted_dates(tmp_path, stored, texts, days):
    dates = [*(datetime.datetime(2025, month, day) for month, day in stored), *texts]
    rows = [["order", "product", "pallets", "date"], *([n, "A", 1, d] for n, d in enumerate(dates))]
    site = read_site(write_book(tmp_path / "a.xlsx", S=rows), partial=True)
    assert list(site.orders["date"].dt.strftime("%m-%d")) == days


PAGE = """<meta charset="windows-1250"><table><tr><td>Report</table>
<TABLE><tr><th>Order<th colspan=2>SKU<th>Pallets
<tr><td rowspan="2">1<td><b>Ł&amp;1</b><td><td>2&nbsp;
<tr><td>B<td><td>1.5</TABLE>"""
XML = """<?xml version="1.0" encoding="UTF-16"?>
<ss:Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<ss:Worksheet ss:Name="S"><ss:Table><ss:Row ss:Index="3">
<ss:Cell><ss:Data>Order</ss:Data></ss:Cell><ss:Cell><ss:Data>SKU</ss:Data></ss:Cell>
<ss:Cell ss:Index="4"><ss:Data>Pallets</ss:Data></ss:Cell></ss:Row><ss:Row>
<ss:Cell ss:MergeDown="1"><ss:Data ss:Type="Number">1</ss:Data></ss:Cell>
<ss:Cell ss:MergeAcross="1"><ss:Data>Ł&amp;1</ss:Data></ss:Cell>
<ss:Cell><ss:Data ss:Type="Number">2</ss:Data></ss:Cell></ss:Row><ss:Row>
<ss:Cell ss:Index="2"><ss:Data>B</ss:Data></ss:Cell><ss:Cell/>
<ss:Cell><ss:Data ss:Type="Number">1.5</ss:Data></ss:Cell></ss:Row>
</ss:Table></ss:Worksheet></ss:Workbook>"""
ARCHIVE = "MIME-Version: 1.0\nContent-Type: text/html\n\n" + PAGE


@pytest.mark.parametrize(
    "data",
    [PAGE.encode("cp1250"), XML.encode("utf-16"), ARCHIVE.encode("cp1250")],
    ids=["html", "xml", "mhtml"],
)
def test_an_xls_that_is_markup(tmp_path, data):
    site = read_site(write(tmp_path / "export.xls", data), partial=True)
    assert lines(site) == [["1", "Ł&1", 2], ["1", "B", 1.5]]


def test_a_visible_sheet_of_any_name_beats_a_hidden_copy(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "orders.xlsx") as book:
        for name, pallets in (("Sheet1", 2), ("orders old", 50)):
            sheet = book.add_worksheet(name)
            sheet.write_row("A1", ["order", "product", "pallets"])
            sheet.write_row("A2", [1, "A", pallets])
        sheet.hide()
    assert lines(read_site(tmp_path, partial=True)) == LINES[:1]

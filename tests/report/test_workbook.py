from datetime import datetime

import openpyxl
import pandas as pd
import pytest

from slotting import InputError
from slotting_workbench.report.workbook import write_workbook


def written(tmp_path, sheets):
    write_workbook(tmp_path / "book.xlsx", sheets)
    return openpyxl.load_workbook(tmp_path / "book.xlsx")


def test_text_stays_text(tmp_path):
    names = ["=1+1", "{=1+1}", "007", "1E5", "<r>x</r>", "<b>x</b>", "mailto:x", "Käse"]
    (cells,) = written(tmp_path, {"A": pd.DataFrame({"=name": names})})["A"].columns
    assert [cell.value for cell in cells] == ["=name", *names]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_numbers_dates_and_blanks_keep_their_kind(tmp_path):
    table = pd.DataFrame({"fill": [0.5, None], "day": pd.to_datetime(["2025-03-01", None])})
    table["moved"] = [True, False]
    table.attrs["shares"] = ["fill"]
    sheet = written(tmp_path, {"A": table})["A"]
    assert list(sheet.values)[1:] == [(0.5, datetime(2025, 3, 1), True), (None, None, False)]
    assert sheet["A2"].number_format == "0.0%"


def test_names_that_excel_refuses_lose_no_sheet(tmp_path):
    names = ["in/out", "IN OUT", "x" * 40, "x" * 41]
    book = written(tmp_path, {name: pd.DataFrame({"name": [name]}) for name in names})
    assert [sheet["A2"].value for sheet in book] == names


def test_a_table_too_long_for_a_sheet_is_refused_rather_than_cut(tmp_path):
    with pytest.raises(InputError, match="1,048,576 rows"):
        written(tmp_path, {"A": pd.DataFrame({"n": range(1_048_576)})})

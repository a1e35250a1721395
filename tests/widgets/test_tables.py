import numpy as np
import pandas as pd
import pytest
from panels import control, markup, press, text

from slotting import InputError
from slotting_workbench.widgets import browse


@pytest.fixture
def table():
    zones = ["Z10", "z2", "Z1", None]
    names = pd.Index(["Red soap", "Blue soap", "Red (tea)", "<b>x</b>"], name="product")
    return pd.DataFrame({"zone": zones, "pallets": [9, 100, np.nan, 20]}, names)


def sort_by(browser, name):
    control(browser, "Sort by").label = name


def test_numbers_sort_by_value_with_blanks_last_both_ways(table):
    browser = browse(table)
    sort_by(browser, "pallets")
    assert list(browser.rows.index) == ["Red soap", "<b>x</b>", "Blue soap", "Red (tea)"]
    control(browser, "descending").value = True
    assert list(browser.rows.index) == ["Blue soap", "<b>x</b>", "Red soap", "Red (tea)"]


def test_codes_sort_by_their_numbers_in_any_case(table):
    browser = browse(table)
    sort_by(browser, "zone")
    assert list(browser.rows["zone"][:3]) == ["Z1", "z2", "Z10"]


@pytest.mark.parametrize(
    ("words", "found"),
    [
        ("SOAP", ["Red soap", "Blue soap"]),
        ("red z10", ["Red soap"]),
        ("(", ["Red (tea)"]),
        ("nan", []),
    ],
)
def test_a_search_needs_every_word_in_some_text_cell(table, words, found):
    browser = browse(table)
    control(browser, "Search").value = words
    assert list(browser.rows.index) == found


def test_paging_shows_each_row_once_and_a_search_returns_to_the_first_page():
    browser = browse(pd.Series([f"<{n}>" for n in range(30)], name="code"))
    seen = text(browser)
    press(browser, "Next")
    seen += text(browser)
    press(browser, "Next")
    assert [(seen + text(browser)).count(f"<{n}>") for n in range(30)] == [1] * 30
    assert control(browser, "Next").disabled
    control(browser, "Search").value = "<2"
    assert "Rows 1 to 11 of 11 that match, out of 30" in text(browser)


def test_only_one_page_of_a_long_table_reaches_the_screen():
    assert markup(browse(pd.DataFrame({"n": range(50_000)}))).count("<tr") == 13


def test_names_stay_text_and_formats_apply(table):
    browser = browse(table, {"pallets": "{:.1f} pl"})
    assert "<b>" not in markup(browser)
    assert "<b>x</b> 20.0 pl" in text(browser)


def test_an_empty_table_and_repeated_labels_work():
    assert "No rows" in text(browse(pd.DataFrame({"a": []})))
    twice = pd.DataFrame([[2, "x"], [1, "y"]], pd.Index(["k", "k"], name="a"), ["a", "a"])
    browser = browse(twice)
    control(browser, "Search").value = "y"
    assert browser.rows.to_numpy().tolist() == [[1, "y"]]


def test_anything_else_is_refused():
    with pytest.raises(InputError, match=r"result\.table"):
        browse([1, 2])

import pandas as pd
import pytest
from sitefiles import read, refusal, write

from slotting import make_site, read_assignment, solve
from slotting.codes import align_assignment
from slotting_workbench.report.workbook import write_workbook

NAMES = [
    *["=1+1", "'=1+1", "007", "7", "NA", "1E5", "-5", "@home", "+", "'quoted", "<b>x</b>", "$a_b$"],
    *["a,b", "a;b;c;d", 'say "hi"', "two\nlines", "Größe", "product", "Total"],
]


@pytest.fixture(scope="module")
def result():
    zones = ["=Z", "01", "1", "NA"]
    site = make_site(
        orders=pd.DataFrame({"order": "1", "product": NAMES, "pallets": 1}),
        products=pd.DataFrame({"product": NAMES, "inventory": 1}),
        zones=pd.DataFrame({"zone": zones, "capacity": 5, "x": range(4), "y": 1}),
        doors=pd.DataFrame({"door": ["I", "O"], "kind": ["in", "out"], "x": 0, "y": 0}),
    )
    return solve(site, method="coi")


def test_our_csv_reads_back_unchanged(tmp_path, result):
    result.save(tmp_path)
    again = read_assignment(tmp_path / "assignment.csv", result.site)
    assert list(again.index) == NAMES
    assert again.to_dict() == result.assignment.to_dict()


def test_our_workbook_reads_back_unchanged(tmp_path, result):
    sheets = {"Zones": result.site.zones.reset_index(), "Assignment": result.table.reset_index()}
    write_workbook(tmp_path / "report.xlsx", sheets)
    again = read_assignment(tmp_path / "report.xlsx", result.site)
    assert again.to_dict() == result.assignment.to_dict()


def test_any_table_or_mapping_comes_in_the_sites_order(tmp_path):
    site, wanted = read(tmp_path), [("A", "Z2"), ("B", "Z1")]
    path = write(tmp_path / "plan.txt", "Zone;SKU\nz1;b\nZ2;A\n")
    assert list(read_assignment(path, site).items()) == wanted
    assert list(align_assignment({"B": "Z1", "A": "Z2"}, site).items()) == wanted


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        ("A,Z1", "no zone for 1 product ('B')"),
        ("", "no zone for 2 products"),
        ("A,Z1\nB,Z9", "row 3, column 'zone': 'Z9' is not a zone"),
        ("A,Z1\nB,", "row 3, column 'zone': the cell is empty"),
        ("A,Z1\nB,Z1\nC,Z1", "row 4, column 'product': 'C' is not a product"),
        ("A,Z1\nB,Z1\nA,Z2", "row 4, column 'product': 'A' is also in row 2"),
    ],
)
def test_faulty_assignment(tmp_path, rows, problem):
    path = write(tmp_path / "plan.csv", "product,zone\n" + rows)
    assert problem in refusal(read_assignment, path, read(tmp_path))

"""The two planning notebooks, as chapters of a report and on their own."""

import shutil

import pandas as pd
import papermill
import pytest

from slotting_workbench.bundle import NOTEBOOKS
from slotting_workbench.cli import main

CHAPTERS = ["06_moves.ipynb", "07_trust.ipynb"]
ORDERS = """order,product,pallets,date
1,=1+1,9,2025-01-01
2,$a_$,1,2025-01-01
3,=1+1,3,2025-01-02
4,$a_$,1,2025-01-02
"""
# Z1 lies 10 from both doors and Z2 lies 20. The busy product stands in Z2.
TABLES = {
    "orders": ORDERS,
    "products": "product,inventory,opening_stock,current_zone\n=1+1,1,1,Z2\n$a_$,1,1,Z1\n",
    "zones": "zone,capacity,x,y\nZ1,1,10,0\nZ2,1,20,0\n",
    "doors": "door,kind,x,y\nIN,inbound,0,0\nOUT,outbound,0,0\n",
    "receipts": "product,door,pallets,date\n"
    "=1+1,IN,9,2025-01-01\n$a_$,IN,1,2025-01-01\n=1+1,IN,3,2025-01-02\n$a_$,IN,1,2025-01-02\n",
}


def test_the_report_gets_the_move_list_and_the_backtest_of_a_hand_worked_site(tmp_path):
    site, notebooks, out, settings = (tmp_path / n for n in ("site", "own", "out", "set.yaml"))
    site.mkdir()
    notebooks.mkdir()
    for name, text in TABLES.items():
        (site / f"{name}.csv").write_text(text)
    for name in CHAPTERS:
        shutil.copy(NOTEBOOKS / name, notebooks)
    settings.write_text("backtest_periods: 1")
    flags = ["--notebooks", notebooks, "--settings", settings, "--out", out]
    assert main(["report", *map(str, [site, *flags])]) == 0

    sheets = pd.read_excel(out / "report.xlsx", sheet_name=None, engine="openpyxl")
    moves = sheets["Moves, whole plan"]
    assert moves.groupby("product")["to"].last().to_dict() == {"=1+1": "Z1", "$a_$": "Z2"}
    assert moves["saving"].sum() == 12 * 20 - 2 * 20
    assert sheets["Stock by day"]["received"].tolist() == [10, 4]
    tile = (out / "report.html").read_text("utf-8").split('id="backtest"')[1].split("</div>")[0]
    assert f"{1 - (3 * 20 + 40) / (3 * 40 + 20):.1%}" in tile


@pytest.mark.parametrize("name", CHAPTERS)
def test_with_orders_alone_each_section_says_what_it_needs(name, tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS)
    parameters = {"site_path": str(tmp_path / "orders.csv")}
    cells = papermill.execute_notebook(NOTEBOOKS / name, None, parameters, progress_bar=False).cells
    said = [shown.data["text/plain"] for cell in cells for shown in cell.get("outputs", [])]
    assert len(said) == sum(cell.source.startswith("## ") for cell in cells)
    assert all(text.startswith("This needs a plan.") for text in said)

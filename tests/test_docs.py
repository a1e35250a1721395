import re
from pathlib import Path

import matplotlib
import pytest

import slotting
import slotting_workbench.plots

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.+)", text(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text(page)):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_api_page_names_everything_public():
    words = set(re.findall(r"\w+", text(ROOT / "docs" / "api.md")))
    assert {*slotting.__all__, *slotting_workbench.plots.__all__} <= words


@pytest.mark.slow
def test_the_api_pages_examples_run(tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    for example in re.findall(r"```python\n(.*?)```", text(ROOT / "docs" / "api.md"), re.DOTALL):
        exec(example, {})
    assert (tmp_path / "plan" / "assignment.csv").exists()

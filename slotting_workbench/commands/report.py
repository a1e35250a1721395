"""Run the notebooks, and write report.html, a workbook and the proposed plan."""

import argparse
import shlex
from pathlib import Path

from slotting.errors import InputError
from slotting_workbench.bundle import DATA, NOTEBOOKS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("site", metavar="SITE", nargs="?", help="a folder or workbook, or demo (default) or wepa")
    add("--out", metavar="DIR", type=Path, default=Path("reports"), help="default: reports")
    add("--settings", "--parameters", metavar="FILE", type=Path, help="JSON, TOML or YAML")
    add("--notebooks", metavar="DIR", type=Path, help="run your own copies of the notebooks")


def run(arguments: argparse.Namespace) -> int:
    from slotting_workbench.reading import read_site
    from slotting_workbench.report.build import build_report
    from slotting_workbench.report.chapters import find_chapters
    from slotting_workbench.report.options import report_settings
    from slotting_workbench.report.publish import PAGE, check_free

    out, own = arguments.out, arguments.notebooks
    chapters, others = find_chapters(own or NOTEBOOKS)
    if own and others:
        print(f"Left out, without a number or results_dir: {', '.join(p.name for p in others)}.")
    settings = report_settings(arguments.settings, chapters)
    source = arguments.site or settings["site_path"]
    site = read_site(source, partial=True)
    if "product" in settings and str(settings["product"]) not in site.products.index:
        raise InputError(f"The site has no product {settings['product']!r}. Give a code in quotes.")
    if site.missing:
        chapters = [chapter for chapter in chapters if chapter.path.name.startswith("01")]
        if not chapters:
            raise InputError("This site can only be explored so far. " + " ".join(site.missing))
    cwd = (own or Path()).resolve()  # where a notebook's relative paths lead in JupyterLab too
    if Path(source).exists():
        settings["site_path"] = str(Path(source).resolve())
    else:  # a bundled site, whose name must not be taken for a folder beside the notebooks
        settings["site_path"] = str(DATA / source) if (cwd / source).exists() else source
    inputs = [Path(path) for path in (source, arguments.settings, own) if path]
    check_free(out, [chapter.path.name for chapter in chapters], filter(Path.exists, inputs))

    headline = build_report(site, chapters, settings, out, cwd, _command(source, arguments))
    if headline is None:
        print("The report only explores this site. A plan needs more:", *site.missing, sep="\n  ")
    else:
        print(f"{headline.answer}.")
    print(f"Wrote {out / PAGE}, with the workbook and the executed notebooks beside it.")
    return 0


def _command(source: str, arguments: argparse.Namespace) -> str:
    words = ["slotting", "report", source]
    for flag, path in [("--settings", arguments.settings), ("--notebooks", arguments.notebooks)]:
        words += [flag, str(path)] if path else []
    return shlex.join(words)

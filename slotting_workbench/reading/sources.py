"""Find the files and sheets that hold each table of a site."""

import errno
import glob
import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from slotting.errors import InputError
from slotting.wording import listed
from slotting_workbench import bundle
from slotting_workbench.reading.cells import Sheet
from slotting_workbench.reading.config import Config, parse_toml, read_config
from slotting_workbench.reading.encoding import to_utf8
from slotting_workbench.reading.files import SUFFIXES, WORKBOOKS, Files, table_named
from slotting_workbench.reading.findings import Findings
from slotting_workbench.reading.headers import known_headers
from slotting_workbench.reading.schema import SEVERAL_FILES
from slotting_workbench.reading.vocabulary import TABLES

_BUNDLED = ("demo", "wepa", "wepa-floor", "three-orders")


@dataclass(frozen=True)
class Sources:
    name: str
    config: Config
    files: Files
    paths: dict[str, list[Path]]

    def sheets(self, table: str) -> list[Sheet]:
        options = self.config.tables[table]
        paths = self.paths.get(table, [])
        sheets = [sheet for path in paths for sheet in self.files.sheets(path, options)]
        if len(sheets) > 1 and table not in SEVERAL_FILES:
            raise InputError(
                f"{' and '.join(sheet.label for sheet in sheets)} each hold the {table}. "
                f"""Keep one, or {options.advice('file = "..."')}."""
            )
        return sheets


def find_sources(location: str | os.PathLike[str], findings: Findings) -> Sources:
    path = _resolve(location)
    is_toml = path.is_file() and path.suffix.lower() == ".toml"
    lone = path.is_file() and not is_toml
    folder = path if path.is_dir() else path.parent
    files = Files(folder, findings)
    entries = _entries(folder)
    toml = path if is_toml else next((e for e in entries if e.name.lower() == "site.toml"), None)
    content = parse_toml(to_utf8(files.read(toml), toml.name)[0].decode()) if toml else {}
    config = read_config(content, findings)
    if lone:
        if toml:
            findings.notes.append(f"{toml.name}: its settings apply to {path.name}.")
        return Sources(config.name or stem(path), config, files, _in_one_file(path, files, config))
    paths = {
        table: [file for name in options.file for file in _named(folder, name, table, findings)]
        for table, options in config.tables.items()
        if options.file
    }
    paths = {table: list(dict.fromkeys(found)) for table, found in paths.items()}
    tabular = [e for e in entries if e.suffix.lower() in SUFFIXES and not _is_blank_form(e)]
    _discover(tabular, paths, files, config, findings)
    return Sources(config.name or folder.name, config, files, paths)


def _resolve(location: str | os.PathLike[str]) -> Path:
    if not isinstance(location, str | os.PathLike):
        raise InputError("A site is read from a path. For pandas frames, use make_site.")
    path = Path(os.path.expanduser(location))  # noqa: PTH111 (leaves an unknown ~user alone)
    if os.path.isdir(path) or os.path.isfile(path):  # noqa: PTH112, PTH113 (never raise)
        return Path(os.path.normpath(path.absolute()))
    if str(location) in _BUNDLED:
        return bundle.DATA / location
    raise InputError(
        f"{location}: no such file or folder. Give a site's folder, workbook or order file, "
        f"or one of {', '.join(_BUNDLED)}."
    )


def _entries(folder: Path) -> list[Path]:
    try:
        # Names with a dot or ~$ in front are hidden files and Excel's locks.
        found = [e for e in folder.iterdir() if e.is_file() and not e.name.startswith((".", "~$"))]
        return sorted(found, key=lambda entry: (entry.name.casefold(), entry.name))
    except OSError as error:
        reason = os.strerror(error.errno or errno.EACCES)
        raise InputError(f"{folder}: {reason}. Check the folder's permissions.") from error


def stem(path: Path) -> str:
    name = path.name
    while name.lower().endswith(SUFFIXES):
        name = name.rpartition(".")[0]
    return name


def _named(folder: Path, name: str, table: str, findings: Findings) -> list[Path]:
    """The files for one entry of `file`, which may hold wildcards or be in another case."""
    name = name.replace("\\", "/")
    if os.path.isfile(folder / name):  # noqa: PTH113
        return [folder / name]
    either_case = "".join(f"[{c.lower()}{c.upper()}]" if c.isalpha() else c for c in name)
    for pattern in (name, either_case):
        if found := sorted(glob.glob(pattern, root_dir=folder)):  # noqa: PTH207
            return [folder / match for match in found]
    findings.problems.append(f"site.toml, [{table}]: no file {name!r}. Correct the name.")
    return []


def _tables_in(path: Path, files: Files, config: Config) -> list[str]:
    """The tables that a workbook has sheets for."""
    book = files.workbook(path)
    names = book.names if book else []
    lowered = {name.lower() for name in names}
    return [
        table
        for table, options in config.tables.items()
        if lowered & {sheet.lower() for sheet in options.sheet}
        or (not options.sheet and table in map(table_named, names))
    ]


def _in_one_file(path: Path, files: Files, config: Config) -> dict[str, list[Path]]:
    tables = ["orders", *_tables_in(path, files, config)]
    asked = [t for t, options in config.tables.items() if options.sheet and not options.file]
    return {table: [path] for table in tables + (asked if files.workbook(path) else [])}


def _discover(
    entries: list[Path],
    paths: dict[str, list[Path]],
    files: Files,
    config: Config,
    findings: Findings,
) -> None:
    """Add the tables that site.toml names no file for: by file name first, then by sheet name."""
    settled = set(paths)
    claimed = {path for found in paths.values() for path in found}
    for path in entries:
        table = table_named(stem(path))
        if table in TABLES and table not in settled and path not in claimed:
            paths.setdefault(table, []).append(path)
    settled = set(paths)
    for path in entries:
        if path.suffix.lower() in WORKBOOKS:
            with suppress(InputError):  # reported when it is read, if a table turns out to need it
                tables = _tables_in(path, files, config)
                if not _is_report(path, files):
                    for table in set(tables) - settled:
                        paths.setdefault(table, []).append(path)
    used = {path for found in paths.values() for path in found}
    spare = [path for path in entries if path not in used]
    tabular = [path for path in spare if path.suffix.lower() != ".txt"] or spare
    if "orders" not in paths and len(tabular) == 1:
        paths["orders"] = tabular
        spare.remove(tabular[0])
    for path in spare:
        findings.checksums.pop(files.label(path), None)
    if spare:
        findings.notes.append(
            f"Not read: {listed([path.name for path in spare])}. To use a file, name it after its "
            "table, or in site.toml."
        )
    for table, options in config.tables.items():
        if options.sheet and table not in paths:
            findings.problems.append(
                f"site.toml, [{table}]: no workbook has a sheet {options.sheet[0]!r}. Correct it."
            )


def _is_blank_form(path: Path) -> bool:
    """A header alone, as `slotting init` writes it, gives way to a table that is added later."""
    with suppress(OSError):  # reported when the file is read
        if path.stat().st_size < 200 and len(rows := path.read_bytes().splitlines()) == 1:
            return known_headers(rows[0].decode(errors="replace").split(",")) > 2
    return False


def _is_report(path: Path, files: Files) -> bool:
    """A report's workbook has a Zones sheet too, but it is output."""
    book = files.workbook(path)
    tables = set(map(table_named, book.names if book else []))
    return "assignment" in tables and "orders" not in tables

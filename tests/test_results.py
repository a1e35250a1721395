import pytest

from slotting import solve
from slotting_workbench.cli import main


def set_aside(folder, name):
    return [path.read_text() for path in folder.glob(f"set-aside-*/{name}")]


def test_save_replaces_its_own_files_and_keeps_an_edited_one(three_orders, tmp_path):
    result = solve(three_orders, "coi")
    result.save(tmp_path)
    result.save(tmp_path)
    assert not set_aside(tmp_path, "*")
    (tmp_path / "assignment.csv").write_text("my own")
    result.save(tmp_path)
    assert set_aside(tmp_path, "*") == ["my own"]
    assert (tmp_path / "assignment.csv").read_text().startswith("product,zone")


def test_save_keeps_the_plan_of_another_site(demo, three_orders, tmp_path):
    solve(demo, "coi").save(tmp_path)
    earlier = (tmp_path / "assignment.csv").read_text()
    solve(three_orders, "coi").save(tmp_path)
    assert set_aside(tmp_path, "assignment.csv") == [earlier]


@pytest.mark.slow
def test_solve_gives_the_saving_in_the_users_terms_and_keeps_edited_moves(tmp_path, capsys):
    command = ["solve", "demo", "--method", "coi", "--out", str(tmp_path)]
    assert main(command) == 0
    assert "Today's distance is 4,449 km" in capsys.readouterr().out
    (tmp_path / "moves.csv").write_text("ticked off")
    assert main([*command, "--distance-unit", "ft", "--currency", "USD"]) == 0
    said = capsys.readouterr().out
    assert "Today's distance is 843 mi" in said and " USD" in said and "Set aside" in said
    assert set_aside(tmp_path, "*") == ["ticked off"]

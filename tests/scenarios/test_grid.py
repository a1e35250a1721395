import pytest

from slotting import InputError
from slotting_workbench.scenarios.grid import read_scenarios


def read(tmp_path, text, name="grid.yaml"):
    (tmp_path / name).write_text(text)
    return read_scenarios(tmp_path / name)


def test_lists_are_combined_and_cases_override_them(tmp_path):
    text = "site: demo\nseed: [0, 1]\ncases:\n- close_docks: [null, [D2, D1]]\n- {name: b, seed: 7}"
    assert [(each.name, each.settings) for each in read(tmp_path, text)] == [
        ("", {"seed": 0}),
        ("", {"seed": 0, "close_docks": ["D1", "D2"]}),
        ("", {"seed": 1}),
        ("", {"seed": 1, "close_docks": ["D1", "D2"]}),
        ("b", {"seed": 7}),
    ]


def test_a_site_is_looked_for_beside_the_file(tmp_path):
    (tmp_path / "north").mkdir()
    scenarios = read(tmp_path, 'site = ["north", "demo"]', "grid.toml")
    assert [each.source for each in scenarios] == [str(tmp_path / "north"), "demo"]


def test_a_temperature_with_an_exponent_is_a_number(tmp_path):
    [scenario] = read(tmp_path, "site: demo\nstart_temperature: [1.5e6]")
    assert scenario.settings == {"start_temperature": 1_500_000}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1", "names no site"),
        ("site: demo\nsead: 1", "Did you mean 'seed'"),
        ("site: demo\ncases: [{close_zone: Z1}]", "case 1.*Did you mean 'close_zones'"),
        ("site: demo\ncases: 3", "must list groups"),
        ("site: demo\nseed: []", "is empty"),
        ("site: demo\nseed: [[1, 2]]", "numbers or words"),
        ("site: demo\nclose_zones: 010", "takes text"),
        ("site: demo\nseconds: 5", "Use 'work'"),
        ("site: demo\nformat_version: 2", "Upgrade"),
    ],
)
def test_a_mistake_in_the_file_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)

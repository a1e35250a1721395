import pytest

from slotting import Cooling, InputError, read_settings, solve_arguments


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("s.json", '{"format_version": 1, "method": "classic", "start_temperature": 2e6}'),
        ("s.toml", 'method = "classic"\nstart_temperature = 2e6'),
        ("s.yaml", "method: classic\nstart_temperature: 2e6"),
    ],
)
def test_each_format_gives_the_same_arguments(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    arguments = solve_arguments(read_settings(tmp_path / name))
    assert arguments == {"method": "classic", "cooling": Cooling(start=2_000_000)}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("sede: 1", "Did you mean 'seed'"),
        ("format_version: 2", "Upgrade"),
        ("[1, 2]", "names with values"),
        ("a: [", "cannot be read"),
    ],
)
def test_a_bad_file_is_named_with_a_remedy(tmp_path, text, words):
    (tmp_path / "s.yaml").write_text(text)
    with pytest.raises(InputError, match=words) as error:
        read_settings(tmp_path / "s.yaml")
    assert "s.yaml" in str(error.value)


def test_a_code_that_looks_like_a_number_stays_text(tmp_path):
    (tmp_path / "s.toml").write_text('product = "1E5"')
    assert read_settings(tmp_path / "s.toml", ["product"]) == {"product": "1E5"}

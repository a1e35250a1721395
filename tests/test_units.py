import pytest

from slotting.notebook import Units


@pytest.mark.parametrize(
    ("unit", "distance", "text", "at_least"),
    [
        ("m", 904.6, "905 m", "904 m"),
        ("m", 37_260, "37.3 km", "37.2 km"),
        ("cm", 364_790_000, "3,648 km", "3,647 km"),
        ("ft", 5280 * 120, "120 mi", "120 mi"),
        ("km", 2.46, "2.5 km", "2.4 km"),
    ],
)
def test_a_distance_is_worded_in_a_unit_that_suits_it(unit, distance, text, at_least):
    assert Units(unit).text(distance) == text
    assert Units(unit).text(distance, at_least=True) == at_least

import pytest
from hypothesis import given
from hypothesis import strategies as st

from slotting.wording import counted, percent, relative


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (counted(1, "zone"), "1 zone"),
        (counted(3808, "product"), "3,808 products"),
        (percent(0.1234), "12.3%"),
        (percent(0.00004), "0.0040%"),
        (percent(0.000993, at_most=True), "0.10%"),
        (relative(98, 100), "2.0% shorter than"),
        (relative(5, 0), "longer than"),
        (relative(0.1 + 0.2, 0.3), "as long as"),
    ],
)
def test_numbers_read_as_words(text, expected):
    assert text == expected


@given(st.floats(1e-9, 1))
def test_a_limit_is_never_understated(share):
    assert float(percent(share, at_most=True)[:-1]) >= 100 * share * (1 - 1e-6)

import pytest


def seeds(count, quick=1):
    """`range(count)` as parameters, of which `make quick` runs only the first few."""
    return [pytest.param(n, marks=[pytest.mark.slow] * (n >= quick)) for n in range(count)]

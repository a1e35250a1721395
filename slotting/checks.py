"""Checks of arguments, worded for the person who typed them."""

import math
from collections.abc import Collection
from numbers import Real
from typing import Any

from slotting.errors import InputError


def check_number(
    name: str, value: Any, low: float, high: float = math.inf, *, strict: bool = False
) -> None:
    """`value` must be finite and from `low` to `high`; if `strict`, between them."""
    if _is_finite(value) and (low < value < high if strict else low <= value <= high):
        return
    if high == math.inf:
        wanted = f"above {low:g}" if strict else f"of {low:g} or more"
    else:
        wanted = f"above {low:g} and below {high:g}" if strict else f"from {low:g} to {high:g}"
    raise InputError(f"{name} must be a number {wanted}, not {value!r}.")


def check_whole(name: str, value: Any, low: int) -> None:
    if not (_is_finite(value) and value == int(value) and value >= low):
        raise InputError(f"{name} must be a whole number of {low} or more, not {value!r}.")


def check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")


def _is_finite(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)

"""Eight numbers at a time in compiled loops.

LLVM does not vectorise a loop over 6 or 20 docks by itself, and those loops are where the time
goes. These intrinsics use its portable vector type. They check no bounds: rows must be padded to a
multiple of LANES.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

LANES = 8
# Callers leave out the first argument, which numba supplies and its type hints still ask for.
intrinsic: Callable[[Callable[..., Any]], Any] = extending.intrinsic


def padded(table: np.ndarray, dtype: Any = np.float64) -> np.ndarray:
    """Repeat the last column up to a multiple of LANES, which leaves each row's minimum alone."""
    widened = np.pad(table, [(0, 0), (0, -table.shape[1] % LANES)], mode="edge")
    return np.ascontiguousarray(widened, dtype)


class Lanes(types.Type):
    def __init__(self, dtype: types.Float) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, LANES))


def _address(context: Any, builder: Any, kinds: Any, values: Any) -> Any:
    table = context.make_array(kinds[0])(context, builder, values[0])
    cell = [context.cast(builder, values[i], kinds[i], types.intp) for i in (1, 2)]
    pointer = cgutils.get_item_pointer(context, builder, kinds[0], table, cell)
    return builder.bitcast(pointer, context.get_value_type(Lanes(kinds[0].dtype)).as_pointer())


@intrinsic
def read(_: Any, table: Any, row: Any, column: Any) -> Any:
    """`table[row, column : column + LANES]`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature.args, values), align=4)

    return (Lanes(table.dtype)(table, row, column), emit) if table.layout == "C" else None


@intrinsic
def write(_: Any, table: Any, row: Any, column: Any, lanes: Any) -> Any:
    """`table[row, column : column + LANES] = lanes`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[3], _address(context, builder, signature.args, values), align=4)

    fits = table.layout == "C" and lanes == Lanes(table.dtype)
    return (types.void(table, row, column, lanes), emit) if fits else None


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), LANES), order)
    return builder.shuffle_vector(vector, vector, mask)


def _lesser(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)


def _lanewise(instruction: Callable[..., Any]) -> Any:
    """An intrinsic of lanes and either other lanes or one number for every lane."""

    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            first, second = values
            if not isinstance(right, Lanes):
                number = context.cast(builder, second, right, left.dtype)
                second = builder.insert_element(first, number, ir.IntType(32)(0))
                second = _shuffle(builder, second, [0] * LANES)
            return instruction(builder, first, second)

        return left(left, right), emit

    return apply


def _define(symbol: Callable[..., Any], instruction: Callable[..., Any]) -> None:
    apply = _lanewise(instruction)

    @overload(symbol, jit_options={"forceinline": True})
    def _(left: Any, right: Any) -> Any:
        def implementation(left: Any, right: Any) -> Any:
            return apply(left, right)

        return implementation if isinstance(left, Lanes) else None


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)
lesser = _lanewise(_lesser)


@intrinsic
def least(_: Any, lanes: Any) -> Any:
    """The smallest of the lanes."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = values[0]
        for stride in (4, 2, 1):
            partners = [lane ^ stride for lane in range(LANES)]
            vector = _lesser(builder, vector, _shuffle(builder, vector, partners))
        return builder.extract_element(vector, ir.IntType(32)(0))

    return lanes.dtype(lanes), emit

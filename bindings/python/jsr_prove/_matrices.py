"""A family, from the containers that Python's users keep matrices in."""

import os
from collections.abc import Iterable, Sequence
from typing import Any

from ._entries import require_unmasked, scalar
from ._errors import Refusal, kind_of
from ._handover import Family, Matrix, Scalar
from ._libraries import is_a, is_array, is_ordered, is_sparse

_ONE_MATRIX = "the family is one matrix, and must be a sequence of matrices; write [A] for a family of one"


def family(given: object, rationalize: bool) -> Family:
    if not isinstance(rationalize, bool):
        raise ValueError(f"rationalize: {kind_of(rationalize)}, not True or False")
    if isinstance(given, str):
        if os.path.isfile(given):
            raise ValueError("the family is the name of a file; give its matrices, or its text")
        return Family(given, [], rationalize)
    matrices = []
    for number, member in enumerate(_members(given), start=1):
        try:
            matrices.append(_matrix(member))
        except Refusal as refusal:
            raise refusal.at(f"matrix {number}") from None
    return Family(None, matrices, rationalize)


def _members(given: Any) -> Iterable[object]:
    shape = getattr(given, "shape", None)
    if isinstance(shape, tuple) and len(shape) == 2:
        raise ValueError(_ONE_MATRIX)
    if isinstance(shape, tuple) and len(shape) not in (1, 3):
        raise ValueError(f"the family is an array of shape {shape}; it needs three axes, the first for the matrices")
    if isinstance(shape, tuple) and len(shape) == 3 and shape[1] != shape[2] and shape[0] == shape[1]:
        raise ValueError(
            f"the family is an array of shape {shape}, and its first axis must count the matrices; "
            "if the last one does, use numpy.moveaxis(family, -1, 0)"
        )
    if not is_ordered(given):
        raise ValueError(f"the family {kind_of(given)}, not a sequence of matrices")
    return given


def _matrix(given: Any) -> Matrix:
    if is_a(given, "sympy", "MatrixBase"):
        return _from_rows(given.tolist())
    if is_a(given, "pandas", "DataFrame"):
        # Column by column, since a common dtype could round large integers.
        columns = [_items(given.iloc[:, k]) for k in range(given.shape[1])]
        return _from_rows(list(zip(*columns)))
    if is_sparse(given):
        from ._arrays import sparse

        return sparse(given)
    if is_array(given):
        from ._arrays import dense

        return dense(given)
    if _is_list(given):
        return _from_rows(given)
    raise Refusal(f"{kind_of(given)}, not an array, a sparse matrix, a SymPy matrix or a list of rows")


def _from_rows(rows: Sequence[object]) -> Matrix:
    values: list[Scalar] = []
    width = 0
    for row, given in enumerate(rows):
        try:
            items = _items(given)
        except Refusal as refusal:
            raise refusal.within(f"row {row + 1}") from None
        if row == 0:
            width = len(items)
        if len(items) != width:
            raise Refusal(f"has length {len(items)}, but row 1 has length {width}").within(f"row {row + 1}")
        for column, item in enumerate(items):
            try:
                values.append(scalar(item))
            except Refusal as refusal:
                raise refusal.in_cell(row, column) from None
    return Matrix((len(rows), width), values)


def _items(row: Any) -> list[object]:
    require_unmasked(row)
    if _is_list(row) or (is_array(row) and row.ndim == 1):
        return list(row)
    raise Refusal(f"{kind_of(row)}, not a list of entries; a family is a list of matrices, and a matrix a list of rows")


def _is_list(value: object) -> bool:
    return isinstance(value, Sequence) and is_ordered(value)

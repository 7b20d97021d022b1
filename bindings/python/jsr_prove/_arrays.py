"""NumPy's arrays and SciPy's sparse matrices."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._entries import require_numeric, require_unmasked, scalar
from ._errors import Refusal
from ._handover import Matrix, Packed, Scalar

#: For each of NumPy's type codes, a type that holds all its values. Other arrays go entry by entry.
_PACKED_AS = {
    **dict.fromkeys("?bhilq", "int64"),
    **dict.fromkeys("BHILQ", "uint64"),
    "f": "float32",
    "e": "float64",
    "d": "float64",
    "F": "complex64",
    "D": "complex128",
}


def dense(given: object) -> Matrix:
    array = np.asanyarray(given)
    require_unmasked(array)
    rows, columns = _shape(array)
    values = _values(np.asarray(array).ravel(order="C"), lambda k: divmod(k, columns))
    return Matrix((rows, columns), values)


def sparse(given: Any) -> Matrix:
    shape = _shape(given)
    stored = _coordinates(given)
    summed = stored.copy()
    # The flag is only a promise, which a change in place can break.
    summed.has_canonical_format = False
    summed.sum_duplicates()
    if summed.nnz < stored.nnz and np.isfinite(summed.data).all():
        _require_exact_sums(stored, summed)
    positions = np.column_stack([summed.row, summed.col]).astype(np.uint64)
    values = _values(summed.data, lambda k: (int(summed.row[k]), int(summed.col[k])))
    return Matrix(shape, values, positions.tobytes(order="C"))


def _coordinates(given: Any) -> Any:
    """The matrix in SciPy's coordinate format."""
    stored = given.tocoo()
    if given.format == "lil":
        # SciPy's own conversion of this format rounds long doubles. It keeps the order of the values.
        stored.data = np.array([value for row in given.data for value in row], given.dtype)
    return stored


def _shape(array: Any) -> tuple[int, int]:
    if array.ndim != 2:
        raise Refusal(f"is an array of shape {array.shape}, and a matrix has two axes")
    return int(array.shape[0]), int(array.shape[1])


def _values(flat: NDArray[Any], cell_of: Callable[[int], tuple[int, int]]) -> list[Scalar] | Packed:
    require_numeric(flat.dtype)
    if packed := _PACKED_AS.get(flat.dtype.char):
        return Packed(packed, flat.astype(packed, copy=False).tobytes())
    values = []
    for k, item in enumerate(flat):
        try:
            values.append(scalar(item))
        except Refusal as refusal:
            raise refusal.in_cell(*cell_of(k)) from None
    return values


def _require_exact_sums(stored: Any, summed: Any) -> None:
    """SciPy adds up the values that share a position. If that rounds or overflows, two matrices could be meant."""
    for part in (np.real, np.imag):
        sums: defaultdict[tuple[int, int], Fraction] = defaultdict(Fraction)
        for row, column, value in zip(stored.row, stored.col, part(stored.data).tolist()):
            sums[row, column] += Fraction(*value.as_integer_ratio())
        for row, column, value in zip(summed.row, summed.col, part(summed.data).tolist()):
            if sums[row, column] != Fraction(*value.as_integer_ratio()):
                cause = f"is stored as several values whose sum is no {summed.dtype}; settle it with .sum_duplicates()"
                raise Refusal(cause).in_cell(int(row), int(column))

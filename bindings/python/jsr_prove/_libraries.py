"""Recognises containers and numbers. It imports no library, since whoever has one's objects has imported it."""

import sys
from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from typing import Any, TypeGuard


def is_a(value: object, module: str, name: str) -> bool:
    kind = getattr(sys.modules.get(module), name, None)
    return isinstance(kind, type) and isinstance(value, kind)


def is_sparse(value: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def is_array(value: object) -> bool:
    """Whether NumPy can take it over unchanged. An object without one dtype might be rounded to a common one."""
    return hasattr(value, "__array__") and hasattr(value, "dtype")


def is_ordered(value: object) -> TypeGuard[Iterable[Any]]:
    """Whether iterating gives the caller's items in the caller's order, and not keys, characters or bytes."""
    if isinstance(value, (Mapping, AbstractSet, str, bytes, bytearray, memoryview)):
        return False
    return (
        isinstance(value, Iterable) and getattr(value, "shape", None) != () and not is_a(value, "pandas", "DataFrame")
    )

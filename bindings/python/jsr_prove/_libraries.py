"""Recognises the objects of other libraries without importing one: whoever has such an object has imported it."""

import sys


def is_a(value: object, module: str, name: str) -> bool:
    kind = getattr(sys.modules.get(module), name, None)
    return isinstance(kind, type) and isinstance(value, kind)


def is_sparse(value: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def is_array(value: object) -> bool:
    """Whether NumPy can take it over unchanged. An object without one dtype might be rounded to a common one."""
    return hasattr(value, "__array__") and hasattr(value, "dtype")

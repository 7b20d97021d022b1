"""One number, at its exact value."""

import numbers
import operator
from decimal import Decimal
from typing import Any, SupportsIndex

from ._errors import Refusal, kind_of
from ._handover import Scalar
from ._libraries import is_a


def scalar(value: Any) -> Scalar:
    if type(value) is float or type(value) is str or type(value) is complex:
        return value
    if isinstance(value, int):
        return _integer(value)
    if is_a(value, "numpy", "generic") or is_a(value, "numpy", "ndarray"):
        return _from_numpy(value)
    if is_a(value, "sympy", "Basic"):
        from ._symbolic import expression

        return expression(value)
    if isinstance(value, Decimal):
        if not value.is_finite():
            raise Refusal(f"{value} is not a finite number")
        return Decimal.__str__(value)
    if isinstance(value, numbers.Rational):
        return ratio(value.numerator, value.denominator)
    if isinstance(value, (float, complex)):
        return complex(value)
    raise Refusal(f"{kind_of(value)}, which is not a number that can be taken exactly")


def text(value: object) -> str:
    """The number as the command line takes it."""
    number = scalar(value)
    return number if isinstance(number, str) else _binary(number)


def ratio(numerator: SupportsIndex, denominator: SupportsIndex) -> str:
    return _integer(numerator) if denominator == 1 else f"{_integer(numerator)}/{_integer(denominator)}"


def _integer(value: SupportsIndex) -> str:
    # str() refuses long integers, and spells True and the members of an enumeration by name.
    return str(Decimal(operator.index(value)))


def _binary(value: Any) -> str:
    """A real or complex floating-point number of any width."""
    try:
        real = ratio(*value.real.as_integer_ratio())
        imaginary = ratio(*value.imag.as_integer_ratio())
    except (OverflowError, ValueError):
        raise Refusal(f"{value} is not a finite number") from None
    return real if imaginary == "0" else f"{real}+({imaginary})*i"


def _from_numpy(value: Any) -> Scalar:
    require_unmasked(value)
    if value.ndim > 0:
        raise Refusal(f"is an array of shape {value.shape}, not a number")
    require_numeric(value.dtype)
    item = value.item()
    # Python has no type for a long double, so it stays what it was.
    return _binary(item) if value.dtype.char in "gG" else scalar(item)


def require_unmasked(array: object) -> None:
    if is_a(array, "numpy.ma", "MaskedArray"):
        raise Refusal("is a masked array; say what its masked entries are with .filled()")


def require_numeric(dtype: Any) -> None:
    """Booleans, integers, floats, complex numbers, Python objects and text pass."""
    if dtype.kind not in "biufcOUT":
        raise Refusal(f"has the dtype {dtype}, which does not hold numbers")

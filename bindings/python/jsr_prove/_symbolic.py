"""A SymPy number in the grammar of entries. Each node is translated by its kind, and any other is refused."""

from typing import Any

import sympy

from ._entries import ratio
from ._errors import Refusal

_CONSTANTS = {sympy.I: "i", sympy.pi: "pi", sympy.E: "exp(1)", sympy.GoldenRatio: "(1+sqrt(5))/2"}
_FUNCTIONS = {sympy.exp: "exp", sympy.log: "log", sympy.sin: "sin", sympy.cos: "cos"}
_NOT_FINITE = (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo)


def expression(node: Any) -> str:
    if node.is_Float:
        # Like any float, it stands for its binary value and not for the digits that it prints.
        node = sympy.Rational(node)
    if node.is_Rational:
        return ratio(node.p, node.q)
    if node.is_Add:
        return "+".join(expression(term) for term in node.args).replace("+-", "-")
    if node.is_Mul:
        return _product(node)
    if node.is_Pow:
        return _power(node.base, node.exp)
    if node.func in _FUNCTIONS and len(node.args) == 1:
        return f"{_FUNCTIONS[node.func]}({expression(node.args[0])})"
    if node.func is sympy.tan:
        angle = expression(node.args[0])
        return f"sin({angle})/cos({angle})"
    if node in _CONSTANTS:
        return _CONSTANTS[node]
    if node in _NOT_FINITE:
        raise Refusal(f"{node} is not a finite number")
    if node.free_symbols:
        raise Refusal(f"has the symbol {min(map(str, node.free_symbols))}; give it a value with .subs()")
    raise Refusal(f"uses {node.func.__name__}; an entry may use powers, exp, log, sin, cos, tan, pi and I")


def _product(node: Any) -> str:
    """Such as -3*sqrt(2)/4."""
    coefficient, rest = node.as_coeff_Mul(rational=True)
    factors = "*".join(_factor(factor) for factor in sympy.Mul.make_args(rest))
    prefix = {1: "", -1: "-"}.get(coefficient.p, ratio(coefficient.p, 1) + "*")
    return prefix + factors + ("" if coefficient.q == 1 else "/" + ratio(coefficient.q, 1))


def _power(base: Any, exponent: Any) -> str:
    # Both sides take the principal value. The reader refuses a root that it has no such rule for.
    if exponent.is_Rational and exponent.q == 2:
        root = f"sqrt({expression(base)})"
        return root if exponent.p == 1 else f"{root}^({exponent.p})"
    return f"{_factor(base)}^{_factor(exponent)}"


def _factor(node: Any) -> str:
    """In parentheses, unless it is a natural number, a name or one call."""
    is_root = node.is_Pow and node.exp is sympy.S.Half
    text = expression(node)
    return text if text.isalnum() or is_root or node.func in _FUNCTIONS else f"({text})"

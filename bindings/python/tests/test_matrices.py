"""The theorem is about the caller's matrices, or there is none."""

import enum
import json
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import sympy

import jsr_prove

NUMERIC_TYPES = [np.dtype(code) for code in "?" + np.typecodes["AllInteger"] + np.typecodes["AllFloat"]]
SPARSE_FORMATS = ["coo", "csr", "csc", "bsr", "dia", "dok", "lil"]
LOPSIDED = [[1, 2, 0], [0, 3, 4], [5, 0, 6]]


def spelt(family, **options):
    """The matrices as the certificate spells them."""
    certificate = jsr_prove.prove(family, time_limit=0, **options).certificate
    return json.loads(certificate)["body"]["family"]["matrices"]


def value(text):
    """A second reader of rational and complex entries, which shares no code with the package."""
    with_unit = re.sub(r"\*?i$", "*I", text)
    return sympy.sympify(with_unit, rational=True, convert_xor=True)


def proved(family, **options):
    return [[[value(text) for text in row] for row in matrix] for matrix in spelt(family, **options)]


def exactly(number):
    if number.dtype.kind in "biu":
        return sympy.Integer(int(number))
    return sympy.Rational(*number.real.as_integer_ratio()) + sympy.I * sympy.Rational(*number.imag.as_integer_ratio())


def awkward(dtype):
    """A 3×3 matrix with the ends of the type's range, or with numbers that use all its bits."""
    if dtype.kind == "b":
        return np.array(LOPSIDED, dtype)
    if dtype.kind in "iu":
        return np.array([[np.iinfo(dtype).max, 2, 0], [np.iinfo(dtype).min, 3, 4], [5, 0, 6]], dtype)
    thirds = np.array(LOPSIDED, dtype) / dtype.type(-3)
    return thirds + thirds.T * dtype.type(1j) if dtype.kind == "c" else thirds


@pytest.mark.parametrize("dtype", NUMERIC_TYPES, ids=lambda dtype: dtype.char)
def test_every_numeric_type_is_exact_in_every_layout(dtype):
    matrix = awkward(dtype)
    assert matrix.dtype == dtype
    layouts = [
        matrix,
        np.asfortranarray(matrix),
        matrix.astype(dtype.newbyteorder()),
        matrix[::-1, ::-1].copy()[::-1, ::-1],
        matrix.repeat(2, axis=1)[:, ::2],
        np.frombuffer(b"\0" + matrix.tobytes(), dtype, offset=1).reshape(3, 3),
        matrix.view(np.matrix),
        list(matrix),
        [list(row) for row in matrix],
        [[np.array(entry) for entry in row] for row in matrix],
    ]
    assert proved(layouts) == [[[exactly(entry) for entry in row] for row in matrix]] * len(layouts)


def test_the_first_axis_counts_the_matrices():
    cube = np.arange(8).reshape(2, 2, 2)
    assert proved(cube) == cube.tolist()
    assert proved(cube.transpose(2, 1, 0)) == cube.transpose(2, 1, 0).tolist()
    assert proved(matrix for matrix in cube) == cube.tolist()


@pytest.mark.parametrize("dtype", ["float64", "float32", "complex128", "complex64", "int16"])
@pytest.mark.parametrize("rationalize", [False, True])
def test_an_array_means_what_its_file_means_to_the_program(run, dtype, rationalize):
    family = np.stack([awkward(np.dtype(dtype)), np.eye(3, dtype=dtype)])
    np.save("family.npy", family)
    converted = run("jsr-prove", "convert", "family.npy", *["--rationalize"] * rationalize)
    assert spelt(family, rationalize=rationalize) == json.loads(converted.stdout)["matrices"]


def test_a_float_is_its_binary_value_and_a_decimal_is_not():
    entries = [0.1, 5e-324, 1.7e308, -0.0, "0.1", Decimal("0.1"), Decimal("-1.5E+3"), Fraction(-1, 3), sympy.Float(0.1)]
    expected = [Fraction(0.1), Fraction(5e-324), Fraction(1.7e308), 0, *[Fraction(1, 10)] * 2, -1500, Fraction(-1, 3)]
    assert proved([[[entry]] for entry in entries]) == [[[entry]] for entry in [*expected, Fraction(0.1)]]


def test_rationalize_is_noted_in_the_words_of_python():
    assert "rationalize=True recovers" in jsr_prove.prove([[[1 / 3]]]).notes[0]
    result = jsr_prove.prove([[[1 / 3]]], rationalize=True)
    assert result.closed_form == "1/3"
    assert "rationalize=True replaced 1" in str(result)


def test_integers_are_not_rounded_by_their_neighbours():
    odd = 2**53 + 1
    rows = [[odd, 0.5], [True, 2j]]
    assert proved([rows, np.array(rows, dtype=object)]) == [[[odd, Fraction(1, 2)], [1, 2 * sympy.I]]] * 2
    assert proved([pd.DataFrame({"a": [odd, 1], "b": [0.5, 2.0]})]) == [[[odd, Fraction(1, 2)], [1, 2]]]


def test_integers_of_any_kind_and_length():
    assert spelt([[[enum.IntEnum("Level", "LOW HIGH").HIGH]]]) == [[["2"]]]
    large = 10**4400 + 1
    assert spelt([[[large]]]) == [[[str(Decimal(large))]]]


def test_text_is_read_as_in_a_file(golden):
    rows = [["1/3", "sqrt(2)/2"], ["1+2i", "1±0.01"]]
    assert spelt([rows, np.array(rows), np.array(rows, dtype=np.dtypes.StringDType())]) == [rows] * 3
    assert proved("{[1 1; 0 1], [1 0; 1 1]}") == golden


@pytest.mark.parametrize("kind", ["array", "matrix"])
@pytest.mark.parametrize("layout", SPARSE_FORMATS)
def test_sparse_matrices(layout, kind):
    for dtype in map(np.dtype, ["bool", "uint64", "float32", "longdouble", "complex128"]):
        matrix = awkward(dtype)
        assert spelt([getattr(scipy.sparse, f"{layout}_{kind}")(matrix)]) == spelt([matrix])


def test_a_large_sparse_matrix_stays_sparse():
    matrix = scipy.sparse.coo_array(([7], ([49_999], [3])), shape=(50_000, 50_000))
    assert spelt([matrix]) == [{"size": 50_000, "entries": [[50_000, 4, "7"]]}]


def repeated(values, dtype):
    return scipy.sparse.coo_array((np.array(values, dtype), ([0, 0], [1, 1])), shape=(2, 2))


def test_repeated_positions_are_added_up_in_a_copy():
    matrix = repeated([0.5, 0.25], float)
    assert proved([matrix]) == [[[0, Fraction(3, 4)], [0, 0]]]
    assert matrix.nnz == 2


@pytest.mark.parametrize(
    "number",
    [
        -3 * sympy.sqrt(2) / 4,
        1 - sympy.sqrt(5) * (1 + sympy.pi) ** -2,
        sympy.cbrt(2) ** 2 / (1 - sympy.E),
        (1 + sympy.sqrt(2)) ** sympy.Rational(-3, 2),
        sympy.sqrt(1 - sympy.pi),
        sympy.Rational(2, 3) ** sympy.pi,
        2 ** (-sympy.sqrt(2) / 3),
        sympy.exp(2 * sympy.pi * sympy.I / 5) / 7,
        sympy.cos(1) ** 2 - sympy.sin(sympy.Rational(1, 3)) * sympy.log(3),
        1 / sympy.tan(2) + sympy.GoldenRatio**3,
        (1 + 2 * sympy.I) / (3 - sympy.I),
        sympy.Float(-0.375) * sympy.pi,
        sympy.Pow(-2, 2, evaluate=False),
        sympy.Pow(sympy.Pow(2, 3, evaluate=False), 2, evaluate=False),
        sympy.Mul(-1, 2 - sympy.pi, sympy.Rational(1, 3), evaluate=False),
    ],
    ids=str,
)
def test_a_sympy_entry_keeps_its_value(number):
    # Moving it off the axes makes the modulus depend on both its parts, and on their signs.
    entry = sympy.Add(number, 7, 3 * sympy.I, evaluate=False)
    result = jsr_prove.prove([sympy.Matrix([[entry]])])
    exact = entry.xreplace({digits: sympy.Rational(digits) for digits in entry.atoms(sympy.Float)})
    modulus = Fraction(str(abs(exact.evalf(60)).evalf(60)))
    assert result.lower - Fraction(1, 10**50) <= modulus <= result.upper + Fraction(1, 10**50)
    assert result.upper - result.lower < 1e-12


def test_sympy_matrices_keep_their_rows():
    kinds = [sympy.Matrix, sympy.ImmutableMatrix, sympy.SparseMatrix]
    assert proved([kind(LOPSIDED) for kind in kinds]) == [LOPSIDED] * 3


def corner(entry):
    return [np.eye(2), [[1, 2], [entry, 4]]]


CORNER = "matrix 2, row 2, column 1: "


@pytest.mark.parametrize(
    ("family", "message"),
    [
        ([], "the family has no matrices"),
        (None, "the family is of type NoneType"),
        ({"A": np.eye(2)}, "the family is of type dict"),
        ({((1,),), ((2,),)}, "the family is of type set"),
        (np.eye(2), "the family is one matrix"),
        (sympy.eye(2), "the family is one matrix"),
        (scipy.sparse.eye(2), "the family is one matrix"),
        (pd.DataFrame(np.eye(2)), "the family is one matrix"),
        ([[1, 2], [3, 4]], "matrix 1, row 1: is of type int, not a list of entries"),
        (np.ones((3, 3, 2)), "numpy.moveaxis"),
        (np.ones((2, 2, 2, 2)), "it needs three axes"),
        (__file__, "the family is the name of a file"),
        ([np.ones((2, 3))], "matrix 1: is 2×3, not square"),
        ([np.ones((0, 0))], "matrix 1: is empty"),
        ([[]], "matrix 1: is empty"),
        ([np.ones(4)], "matrix 1: is an array of shape (4,)"),
        ([np.eye(2), np.eye(3)], "matrix 2 is 3×3, but matrix 1 is 2×2"),
        ([[[1, 2], [3]]], "matrix 1, row 2: has length 1, but row 1 has length 2"),
        ([["12", "34"]], "matrix 1, row 1: is of type str"),
        ([[b"12", b"34"]], "matrix 1, row 1: is of type bytes"),
        ([memoryview(np.eye(2))], "matrix 1: is of type memoryview"),
        ([[{0: 1, 1: 2}, {0: 3, 1: 4}]], "matrix 1, row 1: is of type dict"),
        ([np.ma.masked_equal(np.eye(2), 0)], "matrix 1: is a masked array"),
        (np.ma.masked_equal(np.ones((3, 2, 2)), 0), "matrix 1: is a masked array"),
        ([list(np.ma.masked_equal(np.eye(2), 0))], "matrix 1, row 1: is a masked array"),
        ([np.ones((2, 2), "timedelta64[s]")], "matrix 1: has the dtype timedelta64[s]"),
        ([np.ones((2, 2), "f8,f8")], "which does not hold numbers"),
        ([np.array([[1, np.inf], [0, 1]])], "matrix 1, row 1, column 2: inf is not a finite number"),
        ([np.array([[1, 0], [np.nan, 1]], np.longdouble)], "matrix 1, row 2, column 1: nan is not a finite number"),
        ([scipy.sparse.csc_array([[0, np.nan], [0, 0]])], "matrix 1, row 1, column 2: NaN is not a finite number"),
        ([scipy.sparse.coo_array((10**9, 10**9))], "matrix 1: over the limit on dimension"),
        ([repeated([0.1, 0.2], float)], "matrix 1, row 1, column 2: is stored as several values"),
        ([repeated([100, 100], np.int8)], "matrix 1, row 1, column 2: is stored as several values"),
        ([repeated([np.inf, 1], float)], "matrix 1, row 1, column 2: inf is not a finite number"),
        (corner(float("nan")), CORNER + "NaN is not a finite number"),
        (corner(complex(1, float("inf"))), CORNER + "inf is not a finite number"),
        (corner(Decimal("NaN")), CORNER + "NaN is not a finite number"),
        (corner(np.ma.masked), CORNER + "is a masked array"),
        (corner(np.timedelta64(1, "ns")), CORNER + "has the dtype timedelta64[ns]"),
        (corner(np.ones(1)), CORNER + "is an array of shape (1,)"),
        (corner(None), CORNER + "is of type NoneType"),
        (corner([1, 2]), CORNER + "is of type list"),
        (corner("1/0"), CORNER + '"1/0" divides by zero'),
        (corner("\ud800"), CORNER),
        (corner(sympy.oo), CORNER + "oo is not a finite number"),
        (corner(sympy.Symbol("i")), CORNER + "has the symbol i"),
        (corner(sympy.Function("exp")(1)), CORNER + "uses exp"),
        (corner(sympy.atan(2)), CORNER + "uses atan"),
        (corner(sympy.cbrt(-2)), CORNER),
    ],
)
def test_bad_input_names_its_place_and_cause(family, message):
    with pytest.raises(ValueError, match=re.escape(message)) as caught:
        jsr_prove.prove(family)
    assert caught.type is ValueError

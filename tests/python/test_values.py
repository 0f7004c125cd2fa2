import pickle
from decimal import Context, Decimal
from fractions import Fraction

import numpy
import pytest
import sympy
from flint import fmpq, fmpz
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

import exactwalk
from exactwalk import InputError, LimitError, Polynomial
from exactwalk_model.numbers import rounded_text
from support import sh

KBH = exactwalk.load("kbh")


@pytest.mark.parametrize(
    "alpha", ["1/4", " 0.25", "25e-2", 0.25, Fraction(1, 4), Decimal("0.25"), mpq(1, 4), sympy.Rational(1, 4)]
)
def test_ways_to_give_alpha(alpha):
    value = KBH.probability(2, 0, alpha=alpha)
    assert type(value) is mpq and value == Fraction(5, 8)


@pytest.mark.parametrize(
    "alpha", [0.1, float("nan"), True, "1/0", "x", "", Decimal("1e999999999999"), sympy.sqrt(2), 1j]
)
def test_bad_alphas(alpha):
    with pytest.raises(InputError, match='pass "0.1"' if alpha == 0.1 else "alpha"):
        KBH.probability(2, 0, alpha=alpha)


@pytest.mark.parametrize("steps", [-1, 2.0, True, None, "3..1", range(3), [1, 2, 4], 10**5000], ids=type)
def test_bad_steps(steps):
    with pytest.raises(InputError, match="steps"):
        KBH.probability(steps, 0)


def test_tables_and_sequences():
    assert KBH.distribution(1) == {"P": Polynomial([1, -1]), "upper:1": Polynomial([0, 1])}
    assert list(KBH.table(range(2), alpha=1)) == [(0, "upper:0", 1), (1, "upper:1", 1)]
    assert list(KBH.table(range(3), state="P")) == [(1, "P", Polynomial([1, -1]))]
    assert list(KBH.sequence(range(0), 0)) == []
    assert list(KBH.sequence("0..6", 0, alpha="1/2", scale=2)) == [1, 0, 2, 1, 5, 5, 15]
    assert KBH.probability(2, 0, basis="bernstein") == (1, 0, 1)
    assert all(type(c) is mpz for c in KBH.probability(9, 1).coefficients)


@pytest.mark.filterwarnings("ignore:the job would take")
def test_they_are_lazy_but_checked_at_once():
    assert next(KBH.table(range(600))).steps == 0
    assert next(KBH.sequence(range(10**7), 0, alpha="1/2")) == 1
    with pytest.raises(InputError):
        KBH.sequence(range(3), "nowhere")
    with pytest.raises(TypeError):
        KBH.table(range(3), scale=2)
    with pytest.raises(LimitError):
        KBH.table(range(1000), max_memory="10MB")


def test_a_long_fraction_is_in_lowest_terms():
    value = KBH.probability(9000, 0, alpha="1/6")
    assert (value.numerator, value.denominator) == mpq(value.numerator, value.denominator).as_integer_ratio()


def test_a_polynomial_is_a_value():
    p = KBH.probability(4, "upper:0")
    assert pickle.loads(pickle.dumps(p)) == p and len({p, Polynomial(p.coefficients)}) == 1
    assert p("1/3") == mpq(29, 81) and p.degree == 4
    assert p._repr_latex_() == r"$1 - 4 \alpha + 9 \alpha^{2} - 10 \alpha^{3} + 5 \alpha^{4}$"
    assert repr(Polynomial(["-1/2", 0, 1, 0])) == "Polynomial(-1/2 + alpha^2)"
    assert hash(Polynomial([3])) == hash(3) and Polynomial() == 0 and Polynomial()(5) == 0
    with pytest.raises(AttributeError):
        p.coefficients = ()
    with pytest.raises(TypeError):
        p + 0.5


def test_long_polynomials_abbreviate_only_in_repr():
    p = Polynomial([1, 10**5000, 2])
    assert repr(p) == "Polynomial(1 + ... (degree 2))" and len(str(p)) > 5000


polynomials = st.lists(st.fractions(max_denominator=9) | st.integers(-(2**90), 2**90), max_size=6).map(Polynomial)


@given(polynomials, polynomials, st.fractions())
def test_arithmetic(p, q, x):
    assert (p * q - (2 - p) + q)(x) == p(x) * q(x) - (2 - p(x)) + q(x)
    assert p(x) == sum(c * x**i for i, c in enumerate(p.coefficients))


@given(
    st.fractions()
    | st.builds(
        lambda a, e: Fraction(a) * Fraction(10) ** e, st.sampled_from([995, 999, 125, 135, -1]), st.integers(-30, 30)
    ),
    st.integers(1, 8),
)
def test_rounding_is_correct(number, digits):
    assert Decimal(rounded_text(number, digits)) == Context(prec=digits).divide(number.numerator, number.denominator)


def test_a_walk_is_pickled_as_its_text():
    data = pickle.dumps(KBH)
    assert b"[moves]" in data and b"exactwalk_model" not in data and b"exactwalk._" not in data
    assert pickle.loads(data).probability(4, 0) == KBH.probability(4, 0)


@given(polynomials, st.integers(0, 5), st.fractions().filter(bool))
def test_powers_quotients_and_derivatives(p, count, x):
    alpha = sympy.Symbol("alpha")
    assert (p**count / x)(x) == p(x) ** count / x and p(p + 1)(x) == p(p(x) + 1)
    assert sympy.expand(p.derivative(count) - sympy.diff(p, alpha, count)) == 0


def test_what_a_polynomial_refuses():
    p = Polynomial([1, 1])
    assert (int(Polynomial([7])), int(Polynomial()), float(Polynomial(["1/2"])), p / Polynomial([2]) * 2) == (
        7,
        0,
        0.5,
        p,
    )
    for error, attempt in [
        (TypeError, lambda: int(p)),
        (TypeError, lambda: 1 / p),
        (TypeError, lambda: p / p),
        (ZeroDivisionError, lambda: p / 0),
        (InputError, lambda: p**-1),
        (LimitError, lambda: p**10**9),
    ]:
        with pytest.raises(error):
            attempt()


def test_floats_despite_cancellation():
    p = KBH.probability(600, 0)
    points = numpy.array([[0.0, 0.3], [0.9, 1.0]])
    assert p.evalf(points).tolist() == [[float(KBH.probability(600, 0, Fraction(x))) for x in row] for row in points]
    assert (
        p(0.9) == p.evalf(0.9) == p(points)[1, 0]
        and type(p(0.25)) is mpq
        and p.evalf(numpy.float32(0.5)) == float(p("1/2"))
    )
    assert (
        p.evalf(1e9) == -float("inf")
        and numpy.isnan(p.evalf(float("nan")))
        and Polynomial().evalf([1, 2]).tolist() == [0, 0]
    )


def test_sympy_and_other_libraries_take_it():
    p, alpha = Polynomial([0, 1, -1]), sympy.Symbol("alpha")
    assert sympy.factor(p) == -alpha * (alpha - 1) and sympy.solve(p) == [0, 1] and sympy.degree(p) == 2
    assert sympy.integrate(p, (alpha, 0, 1)) == sympy.Rational(1, 6) and p + alpha**2 == alpha == sympy.simplify(
        p / (1 - alpha)
    )
    assert sympy.latex(p) == r"\alpha - \alpha^{2}" and p(sympy.sqrt(2)) == sympy.sqrt(2) - 2
    assert numpy.int64(2) * p == p * fmpz(2) == fmpq(2) * p == p / fmpq(1, 2) and p ** numpy.int8(2) == p * p
    assert KBH.probability(numpy.array(2), numpy.int8(0), numpy.float32(0.5)) == KBH.probability(fmpz(2), 0, fmpq(1, 2))


@pytest.mark.parametrize("first", ["import sympy", "pass"])
def test_sympy_keeps_a_fraction_exact(first, tmp_path):
    script = f"{first}; import exactwalk; x = exactwalk.load().probability(2, 0, '1/3'); import sympy; print(sympy.Symbol('z') * x)"
    assert sh(f'python -c "{script}"', tmp_path) == "5*z/9\n"

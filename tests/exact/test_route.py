from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import verify
from verify.exact import route
from verify.formula.quantity import read_quantity

families = st.builds(
    "(r/a-1)^{} (r/a)^{} {}({}{})".format,
    st.integers(0, 3), st.integers(-5, 4), st.sampled_from(["sin", "cos"]), st.integers(1, 4),
    st.sampled_from(["v", "(v-M)", "v+M"]),
)  # fmt: skip
COMMON = ["v-M", "E-M", "v", "3v-E/2", "ln(r/a)", "cos E", "e sin(3E-M)/2", "a/r", "sin v cos v - e^2 sin M", "(r/a)^0"]


def assert_tuned_is_generic(text, order):
    quantity = read_quantity(text, "M")
    assert route.is_fast(quantity)
    assert route.expand(quantity, order).terms == route.expand_generically(quantity, order).terms


@pytest.mark.parametrize("order", [0, 1, 14])
@pytest.mark.parametrize("text", COMMON)
def test_common_quantities_by_both_paths(text, order):
    assert_tuned_is_generic(text, order)


@given(families, st.integers(0, 10))
def test_families_by_both_paths(text, order):
    assert_tuned_is_generic(text, order)


def test_the_equation_of_the_centre_by_both_paths_at_a_high_order():
    assert_tuned_is_generic("v-M", 45)


def test_order_200_sums_to_the_orbit():
    with mpmath.workdps(60):
        e, eccentric = mpmath.mpf("0.3"), mpmath.mpf(1)
        mean = eccentric - e * mpmath.sin(eccentric)
        true = 2 * mpmath.atan(mpmath.sqrt((1 + e) / (1 - e)) * mpmath.tan(eccentric / 2))
        assert abs(verify.series("v", order=200).evaluate(e, mean) - true) < 1e-55


@pytest.mark.parametrize(
    ("text", "angle"), [("v-M", "M"), ("M-v", "v"), ("v - E", "E"), ("-M+E", "M"), ("cos E", "M"), ("beta", None)]
)
def test_the_default_angle(text, angle):
    assert verify.series(text, 3).angle == angle


def test_division_by_e_costs_no_terms():
    assert list(verify.series("(1-sqrt(1-e^2))/e", 9).terms()) == list(verify.series("beta", 9).terms())
    assert verify.series("J(12,e)/e^12", 0).coefficient(0, 0) == Fraction(1, 2**12 * 479001600)


@pytest.mark.parametrize(
    ("text", "reason"),
    [("1/e", "pole"), ("e^(3/4)", "whole power"), ("sin M + cos M", "neither odd nor even"),
     ("sin(v/2)", "whole multiple"), ("sqrt(2+e)", "irrational"), ("v^2", "not periodic"),
     ("1/sin M", "depends on the angle"), ("exp(i v)", "not real"),
     ("1/(e-e)", "vanishes"), ("q", "unknown name"), ("H(0)", "k = 1")],
)  # fmt: skip
def test_no_series_says_why(text, reason):
    with pytest.raises(verify.InputError, match=reason):
        verify.series(text, 4)


def test_a_series_object():
    series = verify.series("v-M", order=2)
    e, mean = sympy.symbols("e M")
    assert series.to_sympy() == 2 * e * sympy.sin(mean) + 5 * e**2 * sympy.sin(2 * mean) / 4
    assert series.evaluate(0.1, 1.0) == pytest.approx(0.1796604148, abs=1e-10)
    assert series.coefficient(2, 1) == 0
    with pytest.raises(verify.InputError, match="beyond"):
        series.coefficient(1, 3)

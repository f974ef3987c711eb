from fractions import Fraction

import pytest

import verify
from verify.exact import inclination
from verify.numeric.inclination import inclination_function
from verify.numeric.precision import context, to_fraction

QUARTER_TANGENT = Fraction(2, 11)


@pytest.mark.parametrize(
    ("quantity", "value"), [("Hut(1)", 2.66164219140625), ("Peters(3)", 0.655286818632185), ("mean((r/a)^2)", 1.135)]
)
def test_check_values(quantity, value):
    assert verify.series(quantity, 40).evaluate(0.3) == pytest.approx(value, abs=1e-14)


@pytest.mark.parametrize(("k", "degree"), [(1, 8), (2, 6), (3, 6), (4, 4), (5, 4)])
def test_huts_functions_are_polynomials(k, degree):
    assert [power for _, power, _ in verify.series(f"Hut({k})", 30).terms()] == list(range(0, degree + 1, 2))


def test_the_harmonics_of_peters_add_up():
    terms = verify.series("(1-e^2)^(7/2) sum(n, 1, inf, Peters(n))", 8).terms()
    assert [value for _, _, value in terms] == [1, Fraction(73, 24), Fraction(37, 96)]


@pytest.mark.parametrize("degree", range(11))
def test_every_inclination_function_by_both_routes(degree):
    ctx = context(40)
    angle = 4 * ctx.atan(ctx.mpf(2) / 11)
    sine, cosine = (inclination._circular(trig, Fraction(2)).at(QUARTER_TANGENT) for trig in ("sin", "cos"))
    for m in range(degree + 1):
        for p in range(degree + 1):
            exact = sum(value * sine**a * cosine**b for (a, b), value in inclination.kaula_sum(degree, m, p).items())
            assert inclination.function(degree, m, p).at(QUARTER_TANGENT) == exact
            assert abs(to_fraction(inclination_function(ctx, degree, m, p, angle)) - exact) < Fraction(1, 10**28)


def test_the_check_value_of_an_inclination_function():
    ctx = context(20)
    assert float(inclination_function(ctx, 3, 1, 1, ctx.mpf("0.7"))) == pytest.approx(-0.0418041584666736, abs=1e-15)

from fractions import Fraction
from math import comb

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st

import verify
from verify.exact import kernels
from verify.exact.hansen import hansen, one_harmonic

small = st.integers(-9, 9)


def combination(order, *parts):
    """The sum of weight * e^shift * series."""
    total = {}
    for weight, shift, series in parts:
        for power, value in series.items():
            total[power + shift] = total.get(power + shift, 0) + weight * value
    return {power: value for power, value in total.items() if value and power <= order}


def test_kaula_values():
    assert verify.hansen(-3, 2, 3, 7) == {
        1: Fraction(7, 2),
        3: Fraction(-123, 16),
        5: Fraction(489, 128),
        7: Fraction(-1763, 2048),
    }
    assert verify.hansen(-3, 2, 0, 30) == {}


@pytest.mark.parametrize("order", [12, 200])
def test_closed_forms_at_k_zero(order):
    assert verify.hansen(1, 0, 0, order) == {0: 1, 2: Fraction(1, 2)}
    assert verify.hansen(0, 1, 0, order) == {1: -1}
    assert verify.hansen(2, -2, 0, order) == {2: Fraction(5, 2)}
    inverse_root = {2 * j: Fraction(comb(2 * j, j), 4**j) for j in range(order // 2 + 1)}
    assert verify.hansen(-2, 0, 0, order) == inverse_root
    assert verify.hansen(-3, 0, 0, order) == {power: (power + 1) * value for power, value in inverse_root.items()}


@given(small, small, small, st.sampled_from([9, 34]))
def test_the_orbit_equation_links_neighbours(n, m, k, order):
    """r (1 + e cos v) = a (1 - e^2)."""
    half, lower = Fraction(1, 2), verify.hansen(n - 1, m, k, order)
    sides = [(half, 1, verify.hansen(n, m + step, k, order)) for step in (1, -1)]
    assert combination(order, (1, 0, verify.hansen(n, m, k, order)), *sides) == combination(
        order, (1, 0, lower), (-1, 2, lower)
    )


@given(st.integers(-(10**6), 10**6), st.integers(-1000, 1000), st.integers(-15, 15), st.integers(15, 30))
def test_the_two_recurrences_agree(n, m, distance, order):
    assert hansen(n, m, m + distance, order) == one_harmonic(n, m, m + distance, order)


def test_results_are_the_callers_own():
    verify.hansen(1, 0, 0, 4).clear()
    assert verify.hansen(1, 0, 0, 4)


def test_numpy_integers_do_not_overflow():
    assert verify.hansen(*numpy.array([-5, 3, 9]), numpy.int64(40)) == verify.hansen(-5, 3, 9, 40)


@pytest.mark.parametrize(("n", "m", "order"), [(-5, 0, 20), (4, 7, 30), (-300, 250, 12), (2, -3, 9)])
def test_a_familys_fractions_are_ordinary_reduced_fractions(n, m, order):
    for k in range(m - order, m + order + 1):
        found, expected = verify.hansen(n, m, k, order), kernels.fractions(one_harmonic(n, m, k, order), order)
        assert repr(found) == repr(expected)
        assert hash(tuple(found.values())) == hash(tuple(expected.values()))
        found.clear()
        assert verify.hansen(n, m, k, order) == expected

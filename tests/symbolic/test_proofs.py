import pytest

from verify.formula.maths import parse
from verify.formula.tree import bare
from verify.symbolic.expressions import Expressions, is_zero
from verify.symbolic.proofs import prove
from verify.symbolic.translation import difference_in

RATIONAL = [
    ("r", "(1 - e^2)/(1 + e cos v)", "(1 - e^2)/(1 - e cos v)"),
    ("tan(v/2)", "sqrt((1 + e)/(1 - e)) tan(E/2)", "sqrt((1 - e)/(1 + e)) tan(E/2)"),
    ("beta", "(1 - sqrt(1 - e^2))/e", "(1 + sqrt(1 - e^2))/e"),
    ("dv/dM", "sqrt(1 - e^2)/r^2", "sqrt(1 - e^2)/r"),
    ("r exp(i v)", "cos E - e + i sqrt(1 - e^2) sin E", "cos E - e - i sqrt(1 - e^2) sin E"),
    ("r^2 cos 2v", "2 (cos E - e)^2 - r^2", "2 (cos E - e)^2 - r"),
    ("M", "E + sqrt(1 - e^2) d/dv ln(1 + e cos v)", "v + sqrt(1 - e^2) d/dv ln(1 + e cos v)"),
]


def sides(*texts):
    return [bare(parse(text)) for text in texts]


@pytest.mark.parametrize(("left", "true", "false"), RATIONAL)
def test_our_cancellation_agrees_with_sympys(left, true, false):
    for right, holds in ((true, True), (false, False)):
        assert prove(*sides(left, right)) == (holds, "by cancelling rational functions")
        assert is_zero(difference_in(Expressions(), *sides(left, right))) == holds


def test_other_roots_are_left_to_sympy():
    assert prove(*sides("sqrt(e^2)", "e")) == (True, "with sympy")


@pytest.mark.parametrize(("left", "right"), [("sin M", "sin E"), ("1/(r - 1 + e cos E)", "1")])
def test_what_is_not_rational_is_not_decided(left, right):
    assert prove(*sides(left, right)) is None

import pytest

from verify.formula.maths import parse
from verify.formula.tree import bare
from verify.symbolic.proofs import prove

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
def test_what_is_true_is_proved_and_what_is_false_disproved(left, true, false):
    assert prove(*sides(left, true)) is True
    assert prove(*sides(left, false)) is False


@pytest.mark.parametrize(("left", "right"), [("sqrt(e^2)", "e"), ("sqrt(1 - e) tan(v/2)", "sqrt(1 + e) tan(E/2)")])
def test_squares_are_drawn_out_of_roots(left, right):
    assert prove(*sides(left, right)) is True


@pytest.mark.parametrize(("left", "right"), [("sin M", "sin E"), ("1/(r - 1 + e cos E)", "1")])
def test_what_is_not_rational_is_not_decided(left, right):
    assert prove(*sides(left, right)) is None


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("r^(-1/2) sqrt(1 - e^2)", "sqrt(1 + e cos v)"),
        ("ln(r)", "ln(1 - e^2) - ln(1 + e cos v)"),
        ("d/dE sqrt(r)", "e sin E/(2 sqrt(r))"),
        ("sqrt(e - 1)", "i sqrt(1 - e)"),
        ("sqrt(4 pi^2 a^3)", "2 pi"),
        ("sqrt(6) e", "sqrt(2) sqrt(3) e"),
        ("sqrt(1 + sqrt(1 + e))^2", "1 + sqrt(1 + e)"),
    ],
)
def test_roots_and_logarithms_obey_their_rules(left, right):
    assert prove(*sides(left, right)) is True


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sqrt(1 - cos(E)^2)", "sin E"),
        ("sqrt(1/cos E)", "1/sqrt(cos E)"),
        ("ln(cos(E)^2)", "2 ln(cos E)"),
        ("(i^2 + 1)/(i^2 + 1)", "1"),
        ("sqrt(3 + 2 sqrt(2))", "1 + sqrt(2)"),
    ],
)
def test_no_branch_is_chosen_and_no_relation_denied(left, right):
    assert prove(*sides(left, right)) is None


def test_a_cancellation_that_would_take_minutes_is_given_up():
    left = "1/(e + r + v) + 1/(beta + r + E) + 1/(e + r + pi) + 1/(i + e r) + 1/(sqrt(r) + e) + 1/(cos v + M)"
    assert prove(*sides(left, "1/(r + beta)")) is None

from fractions import Fraction

import pytest

from verify.formula.literal import read_logarithm, read_number, significant


@pytest.mark.parametrize(
    ("text", "value", "last_place"),
    [("47 273", "47273", "1"), ("5,120", "5.12", "0.001"), ("1.2e-5", "0.000012", "1e-6"), ("1.25D0", "1.25", "0.01"),
     ("1_000.0_f64", "1000", "0.1"), (".5f", "0.5", "0.1"), (r"0.026\,041\,7", "0.0260417", "1e-7")],
)  # fmt: skip
def test_value_and_last_place(text, value, last_place):
    literal = read_number(text)
    assert (literal.value, literal.last_place) == (Fraction(value), Fraction(last_place))


@pytest.mark.parametrize(
    ("literal", "value", "text"),
    [(read_number("47 237"), "47273", "47 273"), (read_number("4680."), "4608", "4608."),
     (read_number("1.20e-5f"), "0.000013449", "1.34e-5f"), (read_logarithm("[9,6990-10]"), "-0.47712", "[9,5229-10]"),
     (read_logarithm("[0.10]"), "-0.301", "[-0.30]")],
)  # fmt: skip
def test_a_correction_keeps_the_style(literal, value, text):
    assert literal.rewrite(Fraction(value)) == text


def test_significant_digits_are_all_shown():
    values = [Fraction(2), Fraction(-2, 3), Fraction(99999, 10000), Fraction(1, 3 * 10**9)]
    assert [significant(value, 4) for value in values] == ["2.000", "-0.6667", "10.00", "3.333e-10"]

import json
import math

import pytest

import verify


def accuracy(command, *words):
    return json.loads(command("accuracy", *words, "--format", "json")[1])


def test_the_worst_error_matches_a_brute_force_search(command):
    e, terms, errors = 0.2056, list(verify.series("v-M", 4).terms()), []
    for step in range(20_000):
        eccentric = math.pi * step / 20_000
        mean = eccentric - e * math.sin(eccentric)
        true = 2 * math.atan(math.sqrt((1 + e) / (1 - e)) * math.tan(eccentric / 2))
        errors.append(abs(true - mean - sum(float(value) * e**p * math.sin(k * mean) for k, p, value in terms)))
    found = accuracy(command, "v-M", "--e", e, "--order", 4)
    assert found["max_error_arcsec"] == pytest.approx(math.degrees(max(errors)) * 3600, rel=1e-6)


def test_a_narrow_peak_at_pericentre_is_found(command):
    found = accuracy(command, "(r/a)^-3 sin(6v)", "--e", "0.995", "--order", 3)
    assert found["max_error"] == pytest.approx(7.615e6, rel=1e-3)


def test_the_error_of_a_function_of_e(command):
    found = accuracy(command, "G(2,1,0)", "--e", "0.8", "--order", 2)
    assert found["max_error"] == pytest.approx(0.36**-1.5 - 1.96) and found["max_error_arcsec"] is None


def test_the_order_found_is_the_lowest(command):
    found = accuracy(command, "v-M", "--e", "0.2056", "--tolerance", "0.01")
    assert (
        found["max_error_arcsec"]
        <= 0.01
        < accuracy(command, "v-M", "--e", "0.2056", "--order", found["order"] - 1)["max_error_arcsec"]
    )


def test_the_order_offered_has_the_least_error(command):
    found = accuracy(command, "v-M", "--e", "0.67", "--tolerance", "0.01")
    others = [accuracy(command, "v-M", "--e", "0.67", "--order", order)["max_error"] for order in range(34, 41)]
    assert found["order"] is None and found["max_error"] <= min(others)


def test_divergence_is_told_only_where_it_applies(command):
    assert accuracy(command, "E-M", "--e", "0.6628", "--order", 3)["laplace_limit"].startswith("0.662743419349181")
    cases = [("E-M", "0.6627"), ("E-M", "0.6628"), ("M-v", "0.8")]
    assert [accuracy(command, q, "--e", e, "--order", 3)["diverges"] for q, e in cases] == [False, True, False]
    code, output, _ = command("accuracy", "v-M", "--e", "0.7", "--tolerance", 1)
    assert code == 1 and "diverges" in output

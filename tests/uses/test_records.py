import json

import pytest

import verify


@pytest.mark.parametrize(
    ("call", "line"),
    [
        (lambda: verify.cite("v-M", 5, 7, digits=20), "cite v-M --harmonic 5 --power 7 --digits 20"),
        (lambda: verify.cite("F(3,1,1)", inclination="0.7"), "cite F(3,1,1) --inclination 0.7"),
        (lambda: verify.accuracy("v-M", "0.2", order=3), "accuracy v-M --e 0.2 --order 3"),
    ],
)
def test_a_record_has_the_fields_of_its_json(command, call, line):
    record, printed = call(), json.loads(command(*line.split(), "--format", "json")[1])
    assert record.as_dict() == printed
    assert all(hasattr(record, key) for key in printed)


def test_an_inclination_function_is_cited_at_its_check_value():
    assert verify.cite("F(3,1,1)", inclination="0.7", digits=15).value == "-0.0418041584666736"


@pytest.mark.parametrize(("harmonic", "power"), [(30, 64), (31, 64)])
def test_a_high_coefficient_is_confirmed_by_both_routes(harmonic, power):
    citation = verify.cite("v-M", harmonic, power, digits=20)
    assert citation.numeric == citation.value
    assert (citation.exact == "0") == bool((harmonic + power) % 2)

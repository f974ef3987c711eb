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

import json
import shlex

import pytest

import verify


def test_a_citation_reproduces_itself(command):
    output = command(
        "cite", "v-M", "--harmonic", 5, "--power", 11, "--unit", "arcsec", "--digits", 70, "--format", "json"
    )[1]
    cited = json.loads(output)
    assert (cited["id"], cited["exact"], cited["routes"]) == ("v-M:k5:e11", "-4305913/24772608", ["exact", "numeric"])
    assert cited["logarithm"].startswith("4.5545186") and len(cited["logarithm"]) == 71
    assert command(*shlex.split(cited["command"])[1:], "--format", "json")[1] == output


def test_a_reported_command_pastes_into_any_shell(command):
    cited = json.loads(command("cite", "G(2,0,1)^2", "--power", 2, "--format", "json")[1])
    assert cited["command"] == 'verify cite "G(2,0,1)^2" --power 2 --digits 50'


def test_a_bibtex_entry_is_balanced(command):
    entry = command("cite", "G(2,0,-1)", "--power", 3, "--format", "bibtex")[1]
    assert entry.startswith("@misc{kepler-verify:G_2_0_-1_:e3,") and r"\frac{1}{16}" in entry
    assert entry.count("{") == entry.count("}")


def test_bibtex_keys_differ_between_units(command):
    words = ["cite", "v-M", "--harmonic", 1, "--power", 1, "--format", "bibtex", "--unit"]
    keys = [command(*words, unit)[1].split(",")[0] for unit in ("rad", "deg")]
    assert keys == ["@misc{kepler-verify:v-M:k1:e1", "@misc{kepler-verify:v-M:k1:e1:deg"]


def test_an_inclination_function_is_cited_at_its_check_value():
    assert verify.cite("F(3,1,1)", inclination="0.7", digits=15).value == "-0.0418041584666736"


@pytest.mark.parametrize(("harmonic", "power"), [(30, 64), (31, 64)])
def test_a_high_coefficient_is_confirmed_by_both_routes(harmonic, power):
    citation = verify.cite("v-M", harmonic, power, digits=20)
    assert citation.numeric == citation.value
    assert (citation.exact == "0") == bool((harmonic + power) % 2)

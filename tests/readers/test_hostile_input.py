"""Limits, and fuzzing: any input ends in findings or an InputError that names the file."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from verify import InputError, limits

WRAPPERS = {
    "py": "c = {}",
    "tex": "$v - M = {}$",
    "csv": "quantity,power,printed\n{},1,1",
    "toml": "[[identity]]\nid='x'\nleft='e'\nright='{}'",
}
EXPLOSIVE = {
    "tower": "9**9**9**9", "literal": "1e999999999", "brackets": "(" * 50_000 + "e" + ")" * 50_000,
    "power": "e**99999999", "digits": "7" * 5000, "growth": "((9+e)**999)**999", "harmonic": "sin(99999999*M)",
}  # fmt: skip


@pytest.mark.parametrize("extension", WRAPPERS)
@pytest.mark.parametrize("kind", EXPLOSIVE)
def test_the_limit_is_named(audit_text, extension, kind):
    text = WRAPPERS[extension].format(EXPLOSIVE[kind])
    if (kind, extension) == ("harmonic", "csv"):
        text = text.replace("power", "harmonic,power").replace(",1,1", ",1,1,1")
    with pytest.raises(InputError, match=r"input\.\w+:\d+: .*limit of"):
        audit_text(text, extension, quantity="v-M")


@pytest.mark.parametrize("extension", ["py", "tex"])
def test_nesting_up_to_the_limit_is_read(audit_text, extension):
    text = "-(" * 198 + "2*e*sin(M)" + ")" * 198
    assert audit_text(WRAPPERS[extension].format(text), extension, quantity="v-M").summary["correct"] == 1


@pytest.mark.parametrize("options", [{"order": 201}, {"digits": 1001}])
def test_options_have_limits(audit_rows, options):
    with pytest.raises(InputError, match="limit of"):
        audit_rows("v-M,1,1,2", **options)


def test_a_file_has_a_limit(audit_text):
    with pytest.raises(InputError, match="50 MB"):
        audit_text(b" " * (limits.FILE_BYTES + 1), "csv")


MATHS = r"""e M E v r a k x 0 1 2 13 1.25 [4,71] + - - / * ^ _ = = , ; ( ) ( ) { } [ ] ' ! & \\ \frac \sqrt \sin \cos \ln
\sum \infty \beta \pm \dots O H J X \over \quad \text{a} $ d ½ ² ° \left \right ."""
CODE = "e M x 0 1 2 13 1.25 1e3 + - * / // ** ^ = += , ; ( ) ( ) { } [ ] . :: : => sin pow int double return end def & # ' \" \n"
CELLS = 'v-M G(2,0,1) e cos E , , , , ; \n \n 0 1 2 - + / . ... [ ] n " e/2 deg –'
TEXTS = {
    "tex": (MATHS.split(), "${}$", "$v-M=2e\\sin M+{}$", "$H_1={}$"),
    "txt": (MATHS.split(), "{}", "r = 1 {}"),
    "csv": (CELLS.split(" "), "quantity,harmonic,power,printed\n{}", "quantity,harmonic,power,printed\nv-M,1,1,{}"),
    **{extension: (CODE.split(" "), "{}", "c = 2*e*sin(M) + {}") for extension in ("py", "c", "rs", "jl", "f90", "m")},
}


@pytest.mark.parametrize("extension", TEXTS)
@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(data=st.data())
def test_fuzzing(audit_text, extension, data):
    words, *frames = TEXTS[extension]
    body = st.lists(st.sampled_from(words), max_size=12).map(" ".join) | st.text(max_size=20)
    try:
        assert audit_text(
            data.draw(st.sampled_from(frames)).format(data.draw(body)), extension, quantity="v-M", digits=15
        ).findings
    except InputError as error:
        assert error.file


@pytest.mark.parametrize(("extension", "joint"), [("py", " + "), ("c", "\n+ "), ("tex", " + ")])
def test_an_endless_formula_is_refused(audit_text, extension, joint):
    text = WRAPPERS.get(extension, "c = {};").format(joint.join(["2*e*sin(M)"] * 50_000))
    with pytest.raises(InputError, match=r"input\.\w+:1: .*limit of"):
        audit_text(text, extension, quantity="v-M")


def test_like_terms_have_a_limit(audit_text):
    with pytest.raises(InputError, match="like terms, 400 is past the limit"):
        audit_text("c = " + " + ".join(["2*e*sin(M)"] * 400), "py", quantity="v-M")

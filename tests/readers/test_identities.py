import pytest

from verify import InputError

HEAD = "[[identity]]\nid = 'one'\n"


def test_parameters_definitions_and_both_signs(audit_text):
    text = (
        HEAD
        + "left = '(1 ± x)^n'\nright = '(1 ± e)^n'\nwhere = { x = '2 beta/(1 + beta^2)' }\ndomain = { n = [-1, 2] }"
    )
    assert [(f.id, f.verdict) for f in audit_text(text, "toml").findings] == [
        ("one:upper", "correct"),
        ("one:lower", "correct"),
    ]


@pytest.mark.parametrize(
    ("body", "message"),
    [("left = 'M'\nright = 'E - (e'", ":4: .*bracket"), ("left = 'M'", ":1: .*needs right"), ("left = M", ":3: .*TOML"),
     ("left = 'M'\nright = 'q'", "q has no meaning"), ("left = 'M'\nright = 'M'\nrigth = 'M'", "rigth is not known"),
     ("left = 'M'\nright = 'M'\ndomain = { e = [1.5] }", "eccentricity"),
     ("left = 'M'\nright = 'M'\n" + HEAD + "left = 'M'\nright = 'M'", ":5: .*twice")],
)  # fmt: skip
def test_a_malformed_identity(audit_text, body, message):
    with pytest.raises(InputError, match=message):
        audit_text(HEAD + body, "toml")

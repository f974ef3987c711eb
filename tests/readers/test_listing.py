import pytest

from verify import InputError

# Each computes v - M through e^3. The slot holds the coefficient 13/12.
LISTINGS = {
    "py": 'import math\ndef f(e: float, M):\n    """x = 1"""\n    e2, e3 = e**2, e**3\n    c = (2*e - e3/4) * math.sin(M)\n'
    "    c += 5/4*e2*np.sin(2*M) \\\n     + @*e3*sin(3*M)  # third\n    return c\nprint(f(0.1, 2))",
    "c": "#include <math.h>\ndouble f(double e, double M) {\n  double e2 = e*e, c; /* = */\n"
    "  c = e*((2 - e2/4)*sin(M) + e*((double)5/4*sin(2*M)\n + @*e*sin(3*M)));\n  return c;\n}",
    "cpp": "const auto c = static_cast<double>(5)/4*e*e*std::sin(2*M) + (2*e - .25f*std::pow(e,3))*std::sin(M)"
    " + @*e*e*e*std::sin(3.0*M);",
    "java": "class A { static double f(double e, double M) { final double s = Math.sin(M);\n"
    "return 2*e*s - e*e*e/4*s + 1.25d*e*e*Math.sin(2*M) + @*Math.pow(e,3)*Math.sin(3*M); } }",
    "js": "const f = (e, M) => {\n const s = Math.sin(M)\n let c = (2*e - e**3/4)*s\n  + 5/4*e**2*Math.sin(2*M)\n"
    " return c + @*e**3*Math.sin(3*M)\n}",
    "rs": "fn f(e: f64, M: f64) -> f64 {\n let e2: f64 = e.powi(2);\n (2.0 - e2/4_f64)*e*M.sin() + 5 as f64/4.*e2*(2.0*M).sin()"
    " + @*e.powf(3.0)*f64::sin(3.0*M)\n}",
    "jl": "f(e, M) = (2e - e^3/4)*sin.(M) + 5//4*e^2*sin(2M) +\n  @*e^3*sin(3M) #= x =#",
    "lua": "local function f(e, M) -- centre\n return (2*e - e^3/4)*math.sin(M) + 5/4*e^2*math.sin(2*M)\n"
    " + @*e^3*math.sin(3*M) end",
    "m": "function c = f(e, M)\n c = (2.*e - e.^3./4).*sin(M) + ... more\n 5/4*e.^2.*sin(2*M) + @*e^3*sin(3*M); % x\nend",
    "f90": "real(dp), parameter :: c2 = 5._dp/4, c3 = @\nc = (2*e - e**3/4)*sin(m) + & ! x\n & c2*e**2*SIN(2*M) + c3*e**3*sin(3*M)",
    "f": "C     CENTRE\n      C = 2.D0*E*DSIN(M) + 1.25D0*E**2*DSIN(2*M)\n     &  + @*E**3*DSIN(3.D0*M)\n     1  - E**3/4*DSIN(M)\n",
}


def faults(audit):
    return [(f.verdict, f.power, f.cause) for f in audit.findings if f.verdict != "correct"]


@pytest.mark.parametrize("extension", LISTINGS)
def test_each_language_by_its_own_rules(audit_text, extension):
    def audit(coefficient):
        return audit_text(LISTINGS[extension].replace("@", coefficient), extension, quantity="v-M")

    assert [finding.verdict for finding in audit("13.0/12.0").findings] == ["correct"] * 4
    assert faults(audit("31.0/12.0")) == [("wrong", 3, "transposed-digits")]
    truncates = extension in ("c", "cpp", "java", "rs", "f90", "f")
    assert faults(audit("13/12")) == [("wrong", 3, "integer-division")] * truncates


@pytest.mark.parametrize(
    ("text", "extension", "expected"),
    [
        ("c = 5//4*e**2*sin(2*M)", "py", [("wrong", 2, "integer-division")]),
        ("int n = 5; double c = n/4*e*e*sin(2*M);", "c", [("wrong", 2, "integer-division")]),
        ("double n = 5; double c = n/4*e*e*sin(2*M);", "c", []),
        ("double c = e*e*5/4*sin(2*M);", "c", []),
        ("double c = (2*e - 1/4*e*e*e)*sin(M);", "c", [("wrong", 3, "integer-division")]),
        ("double c = 013/12.0*e*e*e*sin(3*M);", "c", [("wrong", 3, None)]),
        ("c = 5/4e^2*sin(2M)", "jl", [("wrong", -2, "wrong-power")]),
        ("c = 103/96*e^2^2*sin(4*M) + 1223/960*e^2^3*sin(6*M)", "m", []),
        ("e = 0.0167\nM = n*t\nM = radians(M)\nc = 2*e*sin(M)", "py", []),
        ("local sin, cos = math.sin, math.cos\nlocal c = 2*e*sin(M)", "lua", []),
        ("const {sin, pow} = Math\nconst c = 1.25*pow(e, 2)*sin(2*M)", "js", []),
        ("double\nf(double e, double M)\n{\n  return 2*e*sin(M);\n}", "c", []),
        ("s = 2e*sin(M)\n@inline f(e, M) = s + 4/5*e^2*sin(2M)", "jl", [("wrong", 2, None)]),
        ("      PARAMETER (C2 = 5/4)\n      C = C2*E*E*SIN(2*M)", "f", [("wrong", 2, "integer-division")]),
        ("a1 = [2, 1.25]\nc = a1[0]*e*sin(M)", "py", []),
        ("c = 2*ecc*sin(M)", "py", []),
        ("c = 2*e*sin(M)\n  + 5/4*e**2*sin(2*M)", "py", [("missing", None, None)]),
        ("def f(e, M):\n  return 3*e*sin(M)\ndef g(e, M):\n  return 2*e*sin(M)", "py", [("wrong", 1, "digit")]),
        ("table = [1, 2]\nc = 2*e*sin(M)", "py", []),
        ("c = degrees(2*e*sin(radians(M)) + 1.25*e*e*sin(2*M*pi/180))", "py", []),
        ("c = 57.3*(2*e*sin(M) + 5957/4608*e**7*-sin(5*M) + 1097/960*e**5*sin(5*M))", "py", []),
        ("c = 57.3*(1098/960*e**5*sin(5*M))", "py", [("wrong", 5, "digit")]),
        ("c = 0.5*(13/5*e*e*sin(2*M))", "py", [("wrong", 2, None)]),
    ],
)
def test_semantics(audit_text, text, extension, expected):
    """Each fault is a verdict, a power and a cause. None stands for any cause."""
    found = faults(audit_text(text, extension, quantity="v-M"))
    assert [fault[:2] for fault in found] == [fault[:2] for fault in expected]
    assert all(cause in (None, fault[2]) for fault, (*_, cause) in zip(found, expected, strict=True))


def test_a_sunrise_calculator(audit_text):
    text = "C = 1.914602*Math.sin(g) + 0.019993*Math.sin(2*g) + 0.00289*Math.sin(3*g);"
    audit = audit_text(text, "txt", language="js", quantity="v-M", unit="deg", let=["g=M", "e=0.016708634"])
    assert [(f.kind, f.correction) for f in audit.findings] == [("value", None), ("value", None), ("value", "0.000289")]


def test_integer_division_in_a_closed_form(audit_text):
    (finding,) = audit_text("double g = pow(1 - e*e, -3/2);", "c", quantity="G(2,1,0)").findings
    assert (finding.cause, finding.correction) == ("integer-division", "pow(1 - e*e, -3.0/2.0)")


@pytest.mark.parametrize(
    ("text", "extension", "reason"),
    [
        ("c = 0\nfor k in range(3):\n    c += e\nc = c*sin(M)", "py", "loop"),
        ("c = helper(e)*sin(M)", "py", "unknown call"),
        ("c = 2*x*sin(M)", "py", "--let x="),
        ("c = 5/4*e^2*sin(2*M)", "py", "not a power"),
        ("n = 5; c = n/4*e*e*sin(2*M);", "c", "declarations"),
        ("double c = e > 0 ? 2*e*sin(M) : 0;", "c", "branch"),
        ("c = M + 2*e*sin(M)", "py", "--quantity"),
        ("c = __import__('os').getpid()", "py", "unknown call"),
    ],
)
def test_what_is_beyond_a_listing_is_never_guessed(audit_text, text, extension, reason):
    (finding,) = audit_text(text, extension, quantity="v-M").findings
    assert finding.verdict == "unchecked" and reason in finding.note


def test_a_listing_needs_its_quantity(audit_text):
    with pytest.raises(InputError, match="--quantity"):
        audit_text("c = 2*e*sin(M)", "py")

"""Each language by its own rules, as whole files with no option."""

import pytest

CENTRE = "M + (2*e - e*e*e/4)*{s}(M) + 1.25*e*e*{s}(2*M) + @*e*e*e*{s}(3*M)"


def body(sine):
    return CENTRE.format(s=sine)


def broken(mark):
    return body("sin").replace(" + @", f"{mark}\n + @")


# In each, @ stands for the coefficient 13/12. The second item says whether 13/12 is then an integer division.
FILES = {
    "py": (
        f"class A:\n    def f(self, e: float, M=0.0):\n        if e:\n            return wrap({body('np.sin')})\n",
        False,
    ),
    "c": (
        f"#include <math.h>\n#define K (@)\nstatic double f(double e, double M) {{ return {body('sin').replace('@', 'K')}; }}",
        True,
    ),
    "cpp": (
        f"namespace o {{ template<class T> T A::f(T e, T M) const {{ auto v{{{body('std::sin')}}}; return v; }} }}",
        True,
    ),
    "java": (
        f"class A {{ static final double K = @; double f(double e, double M) {{ return {body('Math.sin').replace('@', 'K')}; }} }}",
        True,
    ),
    "cs": (f"namespace O {{ class A {{ public double F(double e, double M) => {body('Math.Sin')}; }} }}", True),
    "js": (f"export const f = (e, M) => ({{nu: {body('Math.sin')}}});", False),
    "ts": (
        f"class A {{ f(e: number, M: number): number {{ const v: number = {body('Math.sin')}; return v }} }}",
        False,
    ),
    "rs": (
        "impl A { fn f(&self, M: f64) -> f64 { let e = self.e; M + (2.*e - e.powi(3)/4.)*M.sin() + 1.25*e*e*(2.*M).sin() + (@) as f64*e.powi(3)*(3.*M).sin() } }",
        True,
    ),
    "go": (
        f"package o\nconst k float64 = @\nfunc (o O) F(e, M float64) (v float64) {{\n\tv = {body('math.Sin').replace('@', 'k')}\n\treturn\n}}\n",
        True,
    ),
    "kt": (
        f"object O {{\n    fun f(e: Double, M: Double): Double {{\n        val v: Double = {body('sin')}\n        return v\n    }}\n}}\n",
        True,
    ),
    "swift": (
        f"struct O {{\n    func f(_ e: Double, M: Double) -> Double {{\n        let v = {body('sin')}\n        return v\n    }}\n}}\n",
        False,
    ),
    "rb": (
        f"class O\n  def f(e, m)\n    {body('Math.sin').replace('(M', '(m').replace('*M)', '*m)').replace('M +', 'm +')}\n  end\nend\n",
        True,
    ),
    "jl": ("f(e::T, M::T) where {T} = M + (2e - e^3/4)*sin(M) + 5e^2/4*sin(2M) + @*e^3*sin(3M)", False),
    "lua": (f"--[==[ x = ]] ]==]\nlocal sin = math.sin\nfunction O:f(e, M) return {body('sin')} end", False),
    "m": (f"function v = f(e, M)\n%{{\nv = 3\n%}}\nv = {broken(' ... more')};\nend\n", False),
    "f90": (
        f"module o\ncontains\nreal(8) function f(e, M)\nreal(8) :: e, M\nf = {broken(' &')}\nend function\nend module\n",
        True,
    ),
}


def faults(result):
    return [(f.verdict, f.cause) for f in result.findings if f.verdict != "correct"]


@pytest.mark.parametrize("extension", FILES)
def test_a_whole_file(scan_text, extension):
    text, divides_integers = FILES[extension]
    assert scan_text(text.replace("@", "13.0/12.0"), extension).summary["correct"] == 4
    assert faults(scan_text(text.replace("@", "31.0/12.0"), extension)) == [("wrong", "transposed-digits")]
    expected = [("wrong", "integer-division")] if divides_integers else []
    assert faults(scan_text(text.replace("@", "13/12"), extension)) == expected


@pytest.mark.parametrize(
    ("extension", "text", "is_right"),
    [
        ("jl", "c = e^2/4//5*sin(2M)", True),
        ("jl", "c = 5e^2÷4*sin(2M)", False),
        ("js", "c = 013/12*e**3*Math.sin(3*M)", False),
        ("js", "c = 0o15/12*e**3*Math.sin(3*M)", True),
        ("js", "function f(e, M) {\n  return\n    2*e*Math.sin(M);\n}", False),
        ("f90", "k2 = 5.0/4.0\nc = k2*e**2*sin(2*M)", False),
        ("f90", "real :: k2\nk2 = 5.0/4.0\nc = k2*e**2*sin(2*M)", True),
        ("f90", "implicit real (a-z)\nk2 = 5.0/4.0\nc = k2*e**2*sin(2*M)", True),
        ("f", "      C = 1.25D0*E**2*DSIN(2*M)".ljust(72) + "KEP00010", True),
        ("f", "      C = E**2*DSIN(2*M)".ljust(72) + "*1.25D0", False),
        ("f", "      C = E**2*DSIN(2*M)*(".ljust(72) + "1.25D0)", True),
        ("f", "      DATA A, B /2.0, 1.25/\n      C = A*E*SIN(M) + B*E*E*SIN(2*M)", True),
        ("c", "int32_t k = 5.0/4.0; double c = k*e*e*sin(2*M);", False),
        ("c", "#define K 5/4\ndouble f(double e, double M) { return e*e*K*sin(2*M); }", True),
        ("c", "#define SQ(x) ((x)*(x))\ndouble f(double e, double M) { return 1.25*SQ(e)*sin(2*M); }", True),
        ("c", "c = 2*e*sin(M)", True),
        ("c", "2*e*sin(M) + 1.25*e*e*sin(2*M)", True),
        ("java", "c = 2*e*Math.sin(M) + 5f/4*e*e*Math.sin(2*M);", True),
        ("cs", "var c = 5m/4*e*e*Math.Sin(2*M);", True),
        ("go", "c := 5/4.*e*e*math.Sin(2*M)", True),
        ("go", "c := float64(5/4)*e*e*math.Sin(2*M)", False),
        ("kt", "val c = 5.toDouble()/4*e.pow(2)*sin(2*M)", True),
        ("swift", "let k = 5/4\nlet c = Double(k)*e*e*sin(2*M)", False),
        ("swift", "let k: Double = 5/4\nlet c = k*e*e*sin(2*M)", True),
        ("rb", "c = 5/4r*e**2*Math.sin(2*M)", True),
        ("rb", "c = 5.to_f/4*e**2*Math.sin(2*M)", True),
        ("rs", "let k = vec![2., 1.25]; let c = k[0]*e*M.sin() + k[1]*e*e*(2.*M).sin();", True),
        ("lua", "local k = {2, 1.25}\nc = k[1]*e*math.sin(M) + k[2]*e^2*math.sin(2*M)", True),
        ("m", "k = [2 1.25];\nc = k(1)*e*sin(M) + k(2)*e^2*sin(2*M);", True),
        ("m", "c = -e^2*-1.25*sin(2*M)", True),
        ("py", "M = M + 0.5\nc = 2*e*sin(M)", False),
        ("py", "c = 2*e*sin(M)\nc *= 2", False),
        ("py", "c = (2*e*sin(M) + 1.25*e*e*sin(2*M)) % (2*pi)", True),
    ],
)
def test_a_rule(audit_text, extension, text, is_right):
    assert audit_text(text, extension, quantity="v-M").ok == is_right


SLIP = "17/2*{e}**2 - 115/16*{e}**4 + 601/48*{e}**6"


@pytest.mark.parametrize(
    "text",
    [
        f"print(k * ({SLIP.format(e='ecc')}))",
        f"def f(o):\n    return {{'g': {SLIP.format(e='o.shape')}}}",
        f"def f(o):\n    for i in o:\n        if i:\n            t[i] += {SLIP.format(e='o.get(i)')}",
        f"def f(T):\n    e = 0.0167 - 0.00004*T\n    return {SLIP.format(e='e')}",
        f"def f(c, a):\n    x = c/a\n    return {SLIP.format(e='x')}",
        "def f(h, k):\n    q = h*h + k*k\n    return q*(17/2 + q*(-115/16 + q*601/48))",
        "def sq(x): return x*x\ndef f(e):\n    return sq(e)*(17/2 - 115/16*sq(e) + 601/48*sq(sq(e)))",
        "def f(e):\n    s = 17/2*e**2\n    s -= 115/16*e**4\n    s += 601/48*e**6\n    return s",
        "C = (17/2, -115/16, 601/48)\ndef f(ecc):\n    return C[0]*ecc**2 + C[1]*ecc**4 + C[2]*ecc**6",
        "def f(e):\n    return e*e*np.polyval([601/48, -115/16, 17/2], e*e)",
        "class A:\n    def g(self):\n        return 17/2*self.e2 - 115/16*self.e4 + 601/48*self.e2*self.e4\n"
        "    def __init__(self, e):\n        self.e2 = e*e\n        self.e4 = e**4",
        f"def broken(:\n    pass\ndef f(e):\n    return {SLIP.format(e='e')}",
    ],
)
def test_values_are_followed(scan_text, text):
    result = scan_text(text, "py")
    assert [(f.quantity, f.exact) for f in result.findings if f.verdict != "correct"] == [("G(2,0,2)", "-115/6")]
    assert result.summary["correct"] == 2


def test_an_unknown_language_is_never_prose(audit_text, scan_text):
    text = "my $v = M + 3 e sin M;\nmy $w = 1;\n"
    for extension in ("pl", "xyz"):
        with pytest.raises(ValueError, match="--language"):
            audit_text(text, extension)
        assert len(scan_text(text, extension).files.skipped) == 1

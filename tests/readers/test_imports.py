"""Values that come from other files of the same tree."""

from fractions import Fraction
from pathlib import Path

import pytest

import verify
from verify.formula.dialects import dialect_of
from verify.formula.tree import rational
from verify.readers.code.statements import read_code
from verify.readers.source import Source
from verify.readers.surroundings import Surroundings


@pytest.fixture
def repository(tmp_path, monkeypatch):
    """Lays out files in a repository, which becomes the current folder. Returns the first file's path."""
    root = tmp_path / "tree"
    (root / ".git").mkdir(parents=True)
    monkeypatch.chdir(root)

    def lay(files):
        for name, text in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text, "utf-8")
        return Path(next(iter(files)))

    return lay


def result(path, replaced=None):
    """What the file assigns to y."""
    source = Source(str(path), path.read_text("utf-8"))
    items = read_code(source, dialect_of(path.suffix[1:]), None, Surroundings(path, replaced or {})).items
    (found,) = [item for item in items if getattr(item, "target", "") == "y"]
    return found


def value_of(path, **options):
    node = result(path, **options).value
    return None if node.names else rational(node)


# In each, the first file gives y the value 1.25.
FOLLOWED = {
    "a macro": {"a.c": '#include "k.h"\nvoid f() { double y = K; }', "k.h": "#ifndef K_H\n#define K_H\n#define K (5.0/4) // x\n#endif\n"},
    "a header of a header": {"src/a.c": '#include "b.h"\nvoid f() { Real k = FIVE; double y = k/4; }', "src/b.h": '#include "k.h"\n#include "b.h"', "include/k.h": "typedef double Real;\nstatic const int FIVE = 5;"},
    "a namespace": {"a.cpp": '#include "k.h"\nvoid f() { double y = o::t::K; }', "k.h": "namespace o { namespace t { constexpr double K = 1.25; } constexpr double K = 2; }"},
    "using namespace": {"a.cpp": '#include "k.h"\nusing namespace o;\nvoid f() { double y = K; }', "k.h": "namespace o { const double K = 1.25; }"},
    "a class in its header": {"a.cpp": '#include "k.h"\nvoid A::f() { double y = K; }', "k.h": "class B { static constexpr double K = 2; };\nclass A { static constexpr double K = 1.25; void f(); };"},
    "from import": {"p/a.py": "from .k import (J,\n  K as L)\ny = L", "p/k.py": "K = 5/4", "p/__init__.py": ""},
    "import as": {"p/q/a.py": "import p.k as c\ndef f():\n    y = c.K", "p/k.py": "FIVE = 5\nK = FIVE/4", "p/__init__.py": ""},
    "a star, passed on": {"a.py": "from p import *\ny = K", "p/__init__.py": "from .k import *", "p/k.py": "K = 1.25"},
    "a module of a package": {"p/q/a.py": "from .. import k\ny = k.Ratios.K", "p/k.py": "class Ratios:\n    K = 1.25"},
    "a converter": {"a.py": "from k import quarter\ny = quarter(5)", "k.py": "def quarter(x):\n    return x/4"},
    "named exports": {"a.js": "import {K as L} from './k.js';\nconst y = L;", "k.js": "export const K = 5/4;"},
    "a default object": {"a.ts": "import k from '../tree/k';\nconst y = k.K;", "k.ts": "const K = 1.25;\nexport default {K};"},
    "all exports": {"a.js": "import * as k from './k';\nconst y = k.T[1];", "k/index.js": "export const T = [2, 1.25];"},
    "require": {"a.js": "const {K} = require('./k');\nconst y = K;", "k.js": "module.exports = {K: 1.25};"},
    "a static import": {"o/A.java": "import static p.K.FIVE;\nclass A { double y = FIVE/4; }", "p/K.java": "class K { static final double FIVE = 5; }"},
    "all of a class": {"o/A.java": "import static p.K.*;\nclass A { double y = FIVE/4; }", "p/K.java": "class K { static final double FIVE = 5; }"},
    "the same package": {"A.java": "class A { double y = K.R; }", "K.java": "interface K { double R = 1.25; }"},
    "a base class": {"A.java": "class A extends B { void f() { double y = R; } }", "B.java": "class B { static final double R = 1.25; }"},
    "a class beside": {"A.cs": "class A { double y = K.R; }", "K.cs": "namespace N { static class K { public const double R = 1.25; } }"},
    "use": {"src/o/a.rs": "use crate::k::{self, FIVE as F};\nfn f() { let y = F/k::FOUR; }", "src/k.rs": "pub const FIVE: f64 = 5.;\npub const FOUR: f64 = 4.;"},
    "use of the root": {"src/a.rs": "use super::*;\nfn f() { let y = K; }", "src/lib.rs": "pub const K: f64 = 1.25;"},
    "the same folder": {"a.go": "package o\nfunc f() { y := k }", "b.go": "package o\nconst k = 5./4"},
    "a package": {"o/a.go": 'package o\nimport (\n\t"example.org/me/tree/base"\n)\nfunc f() { y := base.K }', "base/b.go": "package base\nconst K = 1.25"},
    "a module": {"a.f90": "subroutine f\nuse ratios, only: r => k\nreal :: y\ny = r(0)\nend", "other.f90": "module ratios\nreal, parameter :: k(0:1) = [1.25, 2.]\nend module"},
    "an include": {"a.f": "      SUBROUTINE F\n      INCLUDE 'k.inc'\n      Y = K/4\n      END", "k.inc": "      IMPLICIT REAL*8 (A-Z)\n      PARAMETER (K = 5)\n"},
    "julia": {"a.jl": 'include("k.jl")\ny = K', "k.jl": "const K = 5/4"},
    "lua": {"a.lua": 'local k = require("p.k")\nlocal y = k.K', "p/k.lua": "local M, K = {}, 2\nM.K = 1.25\nreturn M"},
    "ruby": {"a.rb": "require_relative 'k'\ny = Ratios::K", "k.rb": "module Ratios\n  K = 1.25\nend"},
    "a function file": {"a.m": "y = quarter(5);", "quarter.m": "function q = quarter(x)\nq = x/4;\nend"},
}  # fmt: skip
UNKNOWN = {
    "two headers differ": {"a.c": '#include "j.h"\n#include "k.h"\ndouble y = K;', "j.h": "#define K 2\n", "k.h": "#define K 3\n"},
    "it depends on the build": {"a.c": '#include "k.h"\ndouble y = K;', "k.h": "#ifdef X\n#define K 2\n#else\n#define K 3\n#endif\n"},
    "it is defined anew": {"a.c": '#include "k.h"\nvoid g() {\n#undef K\n}\nvoid f() { double y = K; }', "k.h": "#define K 2\n"},
    "its module changes it": {"a.py": "import k\ny = k.K", "k.py": "K = 2\ndef f():\n    global K\n    K = 3"},
    "its user changes it": {"a.py": "import k\nk.K = 3\ndef f():\n    y = k.K", "k.py": "K = 2"},
    "it has a fallback": {"a.py": "try:\n    from k import K\nexcept ImportError:\n    K = 3\ndef f():\n    y = K", "k.py": "K = 2"},
    "a sibling is no library": {"p/a.py": "from math import K\ny = K", "p/math.py": "K = 2", "p/__init__.py": ""},
    "imports run in a circle": {"a.py": "from k import K\ny = K", "k.py": "from a import K"},
    "it is outside the tree": {"a.c": '#include "../k.h"\ndouble y = K;', "../k.h": "#define K 2\n"},
    "its type is not at hand": {"a.f90": "subroutine f\nuse absent\nk = 1.25\ny = k\nend"},
}  # fmt: skip


@pytest.mark.parametrize("case", FOLLOWED)
def test_a_constant_of_another_file(repository, case):
    assert value_of(repository(FOLLOWED[case])) == Fraction(5, 4)


@pytest.mark.parametrize("case", UNKNOWN)
def test_what_another_file_leaves_open(repository, case):
    assert value_of(repository(UNKNOWN[case])) is None


def test_another_file_is_read_as_it_would_be_once_patched(repository):
    path = repository(FOLLOWED["a macro"])
    assert (value_of(path), value_of(path, replaced={"k.h": b"#define K 7\n"})) == (Fraction(5, 4), 7)


SERIES = "(2*e - e*e*e/4)*sin(M) + 1.25*e*e*sin(2*M) + K*e*e*e*sin(3*M)"


def test_a_finding_and_its_patch_stand_in_the_header(repository):
    repository(
        {
            "a.c": f'#include "k.h"\ndouble f(double e, double M) {{ return {SERIES}; }}\n',
            "k.h": "\n#define K (31.0/12)\n",
        }
    )
    (fault,) = [finding for finding in verify.scan("a.c").findings if finding.verdict != "correct"]
    assert (fault.file, fault.line) == ("k.h", 2)
    assert [(change.file, change.line, change.new) for change in fault.fix] == [("k.h", 2, "13.0")]


def test_the_scripts_of_a_page_are_one_program(scan_text):
    page = f"""<p>e &lt; 1</p><script src="x.js"></script>
<script>const K = 31/12, sin = Math.sin // no semicolon</script><script type="text/template">K = 2</script>
<script>
function f(e, M) {{ return e < 1 && {SERIES} }}
</script>"""
    assert [(f.line, f.printed) for f in scan_text(page, "html").findings if f.verdict != "correct"] == [(2, "31/12")]

import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest

import verify
from verify.exact import hansen


@pytest.fixture(autouse=True)
def frequent_switches():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(before)


def test_hansen_from_threads_and_afterwards():
    def compute(m):
        return verify.hansen(-3, m, 5, 150)

    serial = list(map(compute, range(4)))
    hansen._tables.cache_clear()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(compute, range(4))) == serial
    assert list(map(compute, range(4))) == serial


def test_threads_leave_no_global_state_changed(tmp_path):
    path = tmp_path / "t.tex"
    path.write_text(r"$H_1 = 2e + e^3/4$, $E = M + \sum_{k=1}^\infty \frac2k J_k(ke) \sin kM$")

    def work(digits):
        value = verify.series("sqrt(r)", 6).evaluate(0.1, 1.0)
        return value, [finding.verdict for finding in verify.audit(path, digits=digits).findings]

    before = sys.getrecursionlimit(), mpmath.mp.prec
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(work, [20, 21, 20, 21]))
    assert results == [(results[0][0], ["correct", "wrong", "correct"])] * 4
    assert (sys.getrecursionlimit(), mpmath.mp.prec) == before

"""Runs the lists of tests/cases.

A case has `file`, and `text` unless the file stands beside its list. All else is optional:
  command, args   audit or scan (default: the list's `command`, else audit), and further arguments
  exit            the exit status, or a list of acceptable ones
  accused         exactly the lines that have a `wrong` or `missing` finding
  correct         the fewest `correct` findings
  faults          every `wrong` or `missing` finding as [power of e, exact coefficient]; nothing may be `unchecked`
  causes          each must be named by some finding
"""

import json
import tomllib
from pathlib import Path

import pytest

FOLDER = Path(__file__).with_name("cases")


def cases():
    for path in sorted(FOLDER.glob("*.toml")):
        listed = tomllib.loads(path.read_text("utf-8"))
        for case in listed["case"]:
            yield pytest.param({"command": listed.get("command", "audit"), **case}, id=f"{path.stem}-{case['file']}")


@pytest.mark.parametrize("case", list(cases()))
def test_case(case, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path if "text" in case else FOLDER)
    if "text" in case:
        Path(case["file"]).write_text(case["text"], "utf-8")
    code, output, _ = command(case["command"], case["file"], *case.get("args", []), "--format", "json")
    exits = case.get("exit", [0, 1, 2])
    assert code in (exits if isinstance(exits, list) else [exits])
    findings = json.loads(output)["findings"] if output else []
    accused = [finding for finding in findings if finding["verdict"] in ("wrong", "missing")]
    verdicts = [finding["verdict"] for finding in findings]
    if "accused" in case:
        assert sorted({finding["line"] for finding in accused}) == case["accused"]
    assert verdicts.count("correct") >= case.get("correct", 0)
    if "faults" in case:
        assert findings and "unchecked" not in verdicts
        assert sorted(([f["power"], f["exact"]] for f in accused), key=str) == sorted(case["faults"], key=str)
    assert set(case.get("causes", [])) <= {finding["cause"] for finding in findings}

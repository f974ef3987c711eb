"""Files stored with the release of schema 1 (commit 3a8004f), and the report that it wrote of them."""

import json
from pathlib import Path

FOLDER = Path(__file__).with_name("fixtures") / "schema-1"
HOW_IT_WAS_CHECKED = ("methods", "residual")


def test_stored_files_give_the_stored_report(command, monkeypatch):
    monkeypatch.chdir(FOLDER)
    stored = json.loads(Path("report.json").read_text("utf-8"))
    fresh = json.loads(command(*stored["command"].split()[1:], "--format", "json")[1])
    assert stored.keys() <= fresh.keys() and stored["summary"] == fresh["summary"]
    for old, new in zip(stored["findings"], fresh["findings"], strict=True):
        assert old.keys() <= new.keys()
        assert {key: new[key] for key in old if key not in HOW_IT_WAS_CHECKED}.items() <= old.items()

"""Times two exact workloads beside their peers, and then the commands that have a time budget.

Usage: python -m tests.benchmarks.speed [--runs N] [--against PYTHON]

The peers are centre.gp (needs PARI/GP) and hansen_flint.py (needs python-flint). PYTHON is the interpreter of an
environment with another release installed, whose bundled audit is timed beside ours. Every run is a fresh process, and
the two sides alternate.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from statistics import median

from tabulate import tabulate

from tests.benchmarks.processes import measured

HERE = Path(__file__).parent
TIMED = "import time, verify\nstart = time.process_time()\ncount = {}\nprint(time.process_time() - start, count)"
W1 = "sum(1 for _ in verify.series('v-M', order=100).terms())"
W2 = "sum(len(verify.hansen(n, m, k, 20)) for n in range(-5, 5) for m in range(6) for k in range(m - 20, m + 21))"


def self_timed(command):
    environment = os.environ | {"N": "100"}
    output = subprocess.run(command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, check=True).stdout
    seconds, count = output.split()
    return float(seconds), int(count)


def side_by_side(name, workload, peer_name, peer, runs):
    ours, theirs = [], []
    for _ in range(runs):
        ours.append(self_timed([sys.executable, "-c", TIMED.format(workload)]))
        theirs += [self_timed(peer)] if peer else []
    if len(counts := {count for _, count in ours + theirs}) > 1:
        sys.exit(f"{name}: the counts of coefficients differ: {counts}")
    row = [name, counts.pop(), median(seconds for seconds, _ in ours), peer_name]
    if not peer:
        return [*row, None, "peer not found"]
    peer_seconds = median(seconds for seconds, _ in theirs)
    return [*row, peer_seconds, f"{peer_seconds / row[2]:.1f}x"]


def whole_command(line, folder, python=sys.executable):
    with (folder / "output").open("wb") as output:
        return measured([python, "-m", "verify", *line.split()], folder, output)


def audit_beside(python, runs, folder):
    pairs = [(whole_command("audit", folder), whole_command("audit", folder, python)) for _ in range(runs)]
    ours, theirs = (median(usage.seconds for usage in side) for side in zip(*pairs, strict=True))
    return ["audit", 94, ours, "other release", theirs, f"{theirs / ours:.1f}x"]


def commands(runs, folder):
    def row(line):
        usages = [whole_command(line, folder) for _ in range(runs)]
        return [f"verify {line}", median(usage.seconds for usage in usages), max(usage.megabytes for usage in usages)]

    yield row("audit --out reports")
    yield row("series v-M --order 7")
    yield row("cite v-M --harmonic 100 --power 200")
    yield row("table jarnagin --format csv")
    lines = (folder / "output").read_text().splitlines(keepends=True)
    for rows in (lines[: len(lines) // 10], lines):
        (folder / f"{len(rows) - 1}-rows.csv").write_text("".join(rows))
        yield row(f"audit {len(rows) - 1}-rows.csv")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--against", metavar="PYTHON")
    options = parser.parse_args()
    pari = ["gp", "-q", "-s", "1G", HERE / "centre.gp"] if shutil.which("gp") else None
    python_flint = [sys.executable, HERE / "hansen_flint.py", "20"] if find_spec("flint") else None
    with tempfile.TemporaryDirectory() as name:
        rows = [
            side_by_side("W1", W1, "PARI/GP", pari, options.runs),
            side_by_side("W2", W2, "python-flint", python_flint, options.runs),
            *([audit_beside(options.against, options.runs, Path(name))] if options.against else []),
        ]
        print(tabulate(rows, ["workload", "numbers", "ours (s)", "peer", "peer (s)", "ratio"], floatfmt=".3f"), "\n")
        print(tabulate(commands(options.runs, Path(name)), ["command", "CPU (s)", "peak MB"], floatfmt=".2f"))


if __name__ == "__main__":
    main()

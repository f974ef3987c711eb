"""Times two exact workloads beside their peers, and then the commands that have a time budget.

Usage: python tests/benchmarks/speed.py [--peers FOLDER] [--runs N]

FOLDER holds centre.gp (needs PARI/GP) and hansen_flint.py (needs python-flint). Each prints its CPU seconds, imports
excluded, and its count of nonzero coefficients. Every run is a fresh process; ours and the peer's alternate.
"""

import argparse
import os
import resource
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from statistics import median

from tabulate import tabulate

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


def whole_command(words, runs, folder):
    usages: list[resource.struct_rusage] = []
    for _ in range(runs):
        with (folder / "output").open("wb") as output:
            process = subprocess.Popen([sys.executable, "-m", "verify", *words], stdout=output, cwd=folder)
            _, process.returncode, usage = os.wait4(process.pid, 0)
        if process.returncode:
            sys.exit(f"verify {' '.join(words)} failed")
        usages.append(usage)
    megabytes = max(usage.ru_maxrss for usage in usages) // 1024
    return [f"verify {' '.join(words)}", median(usage.ru_utime + usage.ru_stime for usage in usages), megabytes]


def commands(runs):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield whole_command(["audit", "--out", "reports"], runs, folder)
        yield whole_command(["series", "v-M", "--order", "7"], runs, folder)
        yield whole_command(["table", "jarnagin", "--format", "csv"], runs, folder)
        lines = (folder / "output").read_text().splitlines(keepends=True)
        for rows in (lines[: len(lines) // 10], lines):
            (folder / f"{len(rows) - 1}-rows.csv").write_text("".join(rows))
            yield whole_command(["audit", f"{len(rows) - 1}-rows.csv"], runs, folder)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peers", type=Path, default=Path(__file__).parents[3] / "shared" / "baselines")
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    gp, flint = options.peers / "centre.gp", options.peers / "hansen_flint.py"
    pari = ["gp", "-q", "-s", "1G", gp] if gp.exists() and shutil.which("gp") else None
    python_flint = [sys.executable, flint, "20"] if flint.exists() and find_spec("flint") else None
    rows = [
        side_by_side("W1", W1, "PARI/GP", pari, options.runs),
        side_by_side("W2", W2, "python-flint", python_flint, options.runs),
    ]
    print(tabulate(rows, ["workload", "coefficients", "ours (s)", "peer", "peer (s)", "ratio"], floatfmt=".3f"), "\n")
    print(tabulate(commands(options.runs), ["command", "CPU (s)", "peak MB"], floatfmt=".2f"))


if __name__ == "__main__":
    main()

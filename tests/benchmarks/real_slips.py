"""Plants one slip at a time in the right series of real source files and documents, and scans each changed file.

Usage: python -m tests.benchmarks.real_slips FOLDER [--each N] [--seed S]

The places are the numbers that a scan of FOLDER finds correct, at most N a file. A slip is a flipped sign, a changed
digit or two swapped digits, among the first six digits of one literal. It counts as found if its line is accused; any
other newly accused line counts as a false accusation.
"""

import argparse
import random
import re
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tabulate import tabulate

import verify
from verify.render.wording import by_file

LITERAL = re.compile(r"(?<![\w.^])(?<!\*\*)(?<!\^\{)(?<!powi\()(?<!powf\()(?<!, )(?:0\.0*)?([1-9]\d*)")


def slipped(rng, text):
    """The kind of slip and the changed term; None if the term has no number of its own."""
    if not (literals := list(LITERAL.finditer(text))):
        return None
    literal = rng.choice(literals)
    at = literal.start(1) + rng.randrange(min(len(literal[1]), 6))
    changes = {"digit": text[:at] + rng.choice([d for d in "123456789" if d != text[at]]) + text[at + 1 :]}
    if text[at + 1 : at + 2].isdigit() and text[at + 1] not in (text[at], "0"):
        changes["swap"] = text[:at] + text[at + 1] + text[at] + text[at + 2 :]
    if text[0] in "+-":
        changes["sign"] = "+-"[text[0] == "+"] + text[1:]
    return rng.choice(sorted(changes.items()))


def plans(folder, each, seed):
    rng = random.Random(seed)
    for file, findings in by_file(verify.scan(folder).findings).items():
        known = {finding.line for finding in findings if finding.verdict != "correct"}
        right = [f for f in findings if f.line not in known and f.kind != "tail" and not file.endswith(".ipynb")]
        lines = Path(file).read_text("utf-8", "replace").split("\n")
        for finding in rng.sample(right, min(each, len(right))):
            line, start = lines[finding.line - 1], finding.column - 1
            end = start + finding.excerpt.end - finding.excerpt.start
            if change := slipped(rng, line[start:end]):
                yield file, finding.line, line[:start] + change[1] + line[end:], change[0], known


def trial(plan):
    file, number, line, kind, known = plan
    lines = Path(file).read_text("utf-8", "replace").split("\n")
    lines[number - 1] = line
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, Path(file).name)
        path.write_text("\n".join(lines), "utf-8")
        accused = {finding.line for finding in verify.scan(path, digits=20).findings if finding.verdict.accuses}
    return kind, number in accused, len(accused - known - {number})


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder")
    parser.add_argument("--each", type=int, default=8)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    chosen = list(plans(options.folder, options.each, options.seed))
    planted, found, false = Counter(), Counter(), Counter()
    with ProcessPoolExecutor() as pool:
        for plan, (kind, is_found, others) in zip(chosen, pool.map(trial, chosen), strict=True):
            for row in (kind, "all"):
                planted[row], found[row], false[row] = planted[row] + 1, found[row] + is_found, false[row] + others
            if others or not is_found:
                print(f"{'false' if others else 'missed'}: {plan[0]}:{plan[1]}: {plan[2].strip()[:200]}")
    rows = [[row, planted[row], found[row], false[row]] for row in sorted(planted, reverse=True)]
    print(tabulate(rows, ["slip", "planted", "found", "false accusations"], tablefmt="github"))


if __name__ == "__main__":
    main()

"""What a PDF costs to scan, and how much of its source comes back from it.

python -m tests.benchmarks.pdf             # a book of 500 pages, made of the tests' own
python -m tests.benchmarks.pdf FOLDER ...  # each PDF there that has a .tex file of the same name
"""

import json
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import pypdfium2

import verify
from tests.benchmarks.processes import measured
from tests.pdfs import FIXTURES

PAGES = 500


def measure_book():
    chapters = [pypdfium2.PdfDocument(FIXTURES / name) for name in ("pdftex.pdf", "centre.pdf")]
    book = pypdfium2.PdfDocument.new()
    for chapter in chapters:
        book.import_pages(chapter, list(range(len(chapter))) * (PAGES // len(chapter) // len(chapters)))
    with TemporaryDirectory() as folder:
        book.save(Path(folder, "book.pdf"))
        with Path(folder, "report").open("w+b") as output:
            usage = measured([sys.executable, "-m", "verify", "scan", "book.pdf", "--format", "json"], folder, output)
            output.seek(0)
            report = json.load(output)
    print(f"{len(book)} pages, {len(report['findings'])} findings")
    print(f"{usage.seconds / len(book):.3f} s of CPU a page, {usage.megabytes} MB at most")


def claims(audit, accusing):
    """What is claimed, and not how it is spelt or where it stands."""
    return Counter(
        (finding.kind, finding.harmonic, finding.power, finding.exact)
        for finding in audit.findings
        if (finding.verdict.accuses if accusing else finding.verdict == "correct")
    )


def compare_pairs(folders):
    total = Counter()
    for pdf in sorted(path for folder in folders for path in Path(folder).rglob("*.pdf")):
        if pdf.with_suffix(".tex").exists():
            source, printed = verify.scan(pdf.with_suffix(".tex")), verify.scan(pdf)
            counts = Counter(
                pairs=1,
                correct=claims(source, False).total(),
                back=(claims(source, False) & claims(printed, False)).total(),
                new_accusations=(claims(printed, True) - claims(source, True)).total(),
            )
            total.update(counts)
            if counts["back"] < counts["correct"] or counts["new_accusations"]:
                print(pdf, dict(counts))
    print(dict(total))


if __name__ == "__main__":
    compare_pairs(sys.argv[1:]) if sys.argv[1:] else measure_book()

"""The compiler is the oracle: a value that the reader follows is the one that the program computes."""

import os
import re
import shutil

import pytest

from tests.readers.random_programs import LANGUAGES, Writer, run
from verify import limits
from verify.formula.dialects import DIALECTS
from verify.formula.tree import rational
from verify.readers.code.statements import read_code
from verify.readers.source import Source
from verify.readers.written import Computation

FUNCTIONS = int(os.environ.get("GENERATED_FUNCTIONS", 150))
SEED = int(os.environ.get("GENERATED_SEED", 1))
LEAST_FOLLOWED = 0.5  # a reader that knew nothing would never be wrong


def followed(text, language):
    """The exact value, or None, of each variable that each function shows."""
    with limits.exclusive():
        items = read_code(Source(language.file, text), DIALECTS[language.name], None).items
        values = {item.span: item.value for item in items if isinstance(item, Computation)}
        for shown in re.finditer(r"show\((\d+), (-p), (-q), (-r), (-j), (-k)\)", text):
            nodes = [values.get(shown.span(group)) for group in range(2, 7)]
            yield int(shown[1]), [None if node is None or node.names else rational(node) for node in nodes], shown.end()


@pytest.mark.parametrize("name", LANGUAGES)
def test_a_followed_value_is_the_real_one(name, tmp_path):
    language = LANGUAGES[name]
    if name not in ("c", "python") and not all(map(shutil.which, language.tools)):
        pytest.skip(f"needs {' and '.join(language.tools)}")
    text = Writer(language, SEED).program(FUNCTIONS)
    real, known, wrong = run(language, text, tmp_path), 0, []
    for number, values, end in followed(text, language):
        pairs = [
            (float(ours), its) for ours, its in zip(values, real.get(number, ()), strict=False) if ours is not None
        ]
        known += len(pairs)
        if any(ours != pytest.approx(its, rel=1e-9, abs=1e-9) for ours, its in pairs):
            wrong.append(f"{text[text.index(f'f{number}(') : end]}\n{pairs}")
    assert not wrong, f"{len(wrong)} differ, such as\n" + "\n".join(sorted(wrong, key=len)[:3])
    print(f"{name}: {known} of {5 * len(real)} values followed")
    assert known > LEAST_FOLLOWED * 5 * len(real) > FUNCTIONS

"""Small random programs in each language, which the reader and the language's own compiler both evaluate.

A program is a list of functions without arguments, each of which ends by showing its variables. Its statements come
from the templates of `languages.toml`, in which these marks are filled in:

  $x $y     a real variable           $n  a whole variable       $c  the array           $i  an index of it
  $R $S     a real expression         $N  a whole expression     $1  a real literal      $2  a whole literal
  $?        a condition               $B  a few statements       $#  a number that is used nowhere else
"""

import random
import re
import subprocess
import tomllib
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Language:
    name: str
    file: str
    commands: list[str]  # to build and run the program
    program: str  # with $FUNCTIONS and $CALLS
    function: str  # with its number $F
    call: str
    statements: list[str]
    reals: list[str]
    wholes: list[str]
    conditions: list[str]
    real_literal: str = "{}"
    first_index: int = 0

    @property
    def tools(self):
        return [command.split()[0] for command in self.commands if not command.startswith("./")]


def _languages():
    listed = tomllib.loads(Path(__file__).with_name("languages.toml").read_text("utf-8"))
    resolved = {}
    for name, own in listed.items():
        base = resolved.get(own.pop("extends", None), {})
        lists = {key: base.get(key, []) + own.get(key, []) for key in ("statements", "reals", "wholes", "conditions")}
        resolved[name] = base | own | lists
    return {name: Language(name, **fields) for name, fields in resolved.items() if "file" in fields}


LANGUAGES = _languages()
DEEPEST = 2


class Writer:
    def __init__(self, language, seed):
        self.language, self.random, self.fresh = language, random.Random(seed), 0

    def program(self, count):
        numbers = [str(number) for number in range(count)]
        functions = [self.fill(self.language.function.replace("$F", number), 0) for number in numbers]
        calls = [self.language.call.replace("$F", number) for number in numbers]
        return self.language.program.replace("$FUNCTIONS", "\n".join(functions)).replace("$CALLS", "\n".join(calls))

    def fill(self, template, depth):
        """Within one template, the marks for names and for $# keep their meaning."""
        self.fresh += 1
        x, y = self.random.sample(["p", "q", "r"], 2)
        kept = {"x": x, "y": y, "n": self.random.choice("jk"), "c": "c", "#": str(self.fresh)}
        return re.sub(r"( *)\$([xync#iRSN12?B])", lambda found: self._mark(found, kept, depth), template)

    def _mark(self, found, kept, depth):
        language, (indent, mark), choose = self.language, found.groups(), self.random.choice
        if mark in kept:
            return indent + kept[mark]
        if mark == "B":
            simple = [each for each in language.statements if "$B" not in each]
            count = self.random.randint(1, 2) + 2 * (depth == 0)
            lines = [
                self.fill(choose(language.statements if depth < DEEPEST else simple), depth + 1) for _ in range(count)
            ]
            return "\n".join(indent + line for line in "\n".join(lines).split("\n"))
        if mark == "i":
            return indent + str(language.first_index + self.random.randrange(3))
        if mark == "1":
            return indent + language.real_literal.format(self.random.randint(1, 39) / 4)
        if mark == "2":
            return indent + str(self.random.randint(2, 13))
        templates = {"R": language.reals, "S": language.reals, "N": language.wholes, "?": language.conditions}[mark]
        if depth > DEEPEST and mark != "?":
            templates = [each for each in templates if not re.search(r"\$[RSN]", each)]
        return indent + self.fill(choose(templates), depth + 1)


def run(language, text, folder):
    """What the program prints: the variables of each function that reaches its end, by its number."""
    (folder / language.file).write_text(text, "utf-8")
    for command in language.commands:
        done = subprocess.run(command.split(), cwd=folder, capture_output=True, text=True, timeout=600)
        assert done.returncode == 0, done.stdout[:2000] + done.stderr[:2000]
    lines = [[float(word) for word in line.split()] for line in done.stdout.splitlines()]
    return {int(number): values for number, *values in lines}

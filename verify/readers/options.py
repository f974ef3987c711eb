"""What the user tells the readers about a file."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

from verify.errors import InputError
from verify.formula.dialects import Dialect
from verify.formula.literal import read_eccentricity, read_real
from verify.formula.maths import parse
from verify.formula.quantity import ALIASES
from verify.formula.tree import INCLINATION, KNOWN_NAMES, Node, name, substitute, unplaced
from verify.formula.units import Unit


@dataclass(frozen=True)
class Hints:
    quantity: str | None = None
    unit: Unit | None = None
    dialect: Dialect | None = None
    meanings: dict[str, Node] = field(default_factory=dict)
    e: Fraction | None = None

    def words(self) -> dict[str, Node]:
        r"""The meanings by their names as a document's parser gives them: theta for \theta or θ, M_0 for M_{0}."""
        return {_as_parsed(word): meaning for word, meaning in self.meanings.items()}


@lru_cache(maxsize=256)
def _as_parsed(word: str) -> str:
    try:
        node = parse(word)
    except InputError:
        return word.removeprefix("\\")
    return str(node.value) if node.op == "name" else word


def read_lets(lets: Iterable[str]) -> tuple[dict[str, Node], Fraction | None]:
    """The meanings given by `--let NAME=EXPR`, and the eccentricity if one of them is `e=NUMBER`."""
    meanings: dict[str, Node] = {}
    e = None
    for let in lets:
        word, _, text = (part.strip() for part in let.partition("="))
        if not word or not text:
            raise InputError(f"--let {let} must be NAME=EXPR, as in --let ecc=e")
        try:
            number = read_real(text, "it") if re.fullmatch(r"[\d.,]+(?:[eE][-+]?\d+)?", text) else None
            if word == "e" and number is not None:
                e = read_eccentricity(text)
                continue
            meaning = parse(text, meanings) if number is None else Node("num", value=number)
        except InputError as error:
            raise type(error)(f"--let {let[:60]}: {error.reason}") from None
        meaning = unplaced(substitute(meaning, {key: old for key, old in meanings.items() if key not in KNOWN_NAMES}))
        meaning = unplaced(substitute(meaning, {alias: name(letter) for alias, letter in ALIASES.items()}))
        if unknown := sorted(meaning.names - KNOWN_NAMES - {INCLINATION}):
            raise InputError(f"--let {let[:60]}: {unknown[0]} is unknown; write the meaning in e, M, E, v, r, a, beta")
        meanings["".join(word.split())] = meaning
    return meanings, e

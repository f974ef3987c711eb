"""The command that reproduces a result, written so that it pastes into sh, PowerShell and cmd.exe."""

import re
import shlex
from collections.abc import Iterable


def command_line(words: Iterable[str]) -> str:
    return " ".join(map(quoted, words))


def quoted(word: str) -> str:
    """cmd.exe knows only double quotes. A word that sh would expand inside them keeps single ones, for safety."""
    if re.fullmatch(r"[\w+=:./-]+", word):
        return word
    if re.search(r'["$`!]|\\\\|\\$', word):
        return shlex.quote(word)
    return f'"{word}"'

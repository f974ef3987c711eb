"""What a name can hold while code is followed, and the scopes that hold names."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from verify.formula.tree import Node
from verify.readers.code.shapes import Syntax, Type


class Scalar(NamedTuple):
    node: Node
    type: Type = Type.REAL


Key = tuple[int, ...] | str


@dataclass(eq=False)
class Table:
    """An array, tuple, dictionary or record that was written out."""

    entries: dict[Key, "Value"]
    is_noted: bool = False


@dataclass(eq=False)
class Function:
    syntax: Syntax
    scope: "Scope"
    statements: list[Syntax] | None = None
    is_read: bool = False

    def body(self) -> list[Syntax]:
        if self.statements is None:
            self.statements = self.syntax.body() if self.syntax.body else []
        return self.statements


Value = Scalar | Table | Function


@dataclass(eq=False)
class Scope:
    """A function or the file. Paths are spelled like `orbit.g[0][2]`."""

    outer: "Scope | None" = None
    name: str = ""
    number: int = 0
    current: dict[str, dict[str, Value]] = field(default_factory=dict)  # by the path's first word
    history: dict[str, list[Value | None]] = field(default_factory=dict)  # None for a change that was not followed
    types: dict[str, Type] = field(default_factory=dict)
    changed: list[str] = field(default_factory=list)
    returned: list[Value | None] = field(default_factory=list)

    def get(self, path: str) -> Value | None:
        return self.current.get(root_of(path), {}).get(path)

    def set(self, path: str, value: Value) -> None:
        family = self.current.setdefault(root_of(path), {})
        if path in family or not path.endswith("]"):
            for inner in [inner for inner in family if inner.startswith((f"{path}.", f"{path}["))]:
                del family[inner]
        family[path] = value
        self.changed.append(path)

    def snapshot(self) -> dict[str, dict[str, Value]]:
        return {root: dict(family) for root, family in self.current.items()}

    def settled(self, path: str) -> Value | None:
        """What other functions may rely on: the value of a name that is given only one."""
        values = self.history.get(path, [])
        return values[0] if len(values) == 1 else None

    def type_of(self, path: str) -> Type | None:
        return self.types.get(path) or (self.outer.type_of(path) if self.outer else None)


def root_of(path: str) -> str:
    return re.split(r"[.\[]", path, maxsplit=1)[0] if not path.isidentifier() else path

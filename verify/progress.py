"""Progress of long loops. Silent unless the command line installs a listener."""

from collections.abc import Callable, Collection, Iterator
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

listener: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("listener", default=None)


def track(items: Collection[Item], label: str) -> Iterator[Item]:
    report = listener.get()
    for done, item in enumerate(items):
        if report:
            report(label, done, len(items))
        yield item

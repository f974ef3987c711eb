"""Recompute the series of elliptic motion by two independent routes, and find the slips in printed copies."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from verify.errors import InputError, RouteDisagreementError
from verify.uses.series import hansen, series
from verify.version import __version__

if TYPE_CHECKING:
    from verify.uses.audit import audit
    from verify.uses.scan import scan

__all__ = ["InputError", "RouteDisagreementError", "__version__", "audit", "hansen", "scan", "series"]


def __getattr__(name: str) -> Any:
    # The readers and judges take longer to import than most series take to compute.
    if name == "audit":
        return import_module("verify.uses.audit").audit
    if name == "scan":
        return import_module("verify.uses.scan").scan
    if name == "testing":
        return import_module("verify.testing")
    raise AttributeError(f"module 'verify' has no attribute {name!r}")

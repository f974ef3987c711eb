"""The `verify` command."""

from verify.cli.commands import main

__all__ = ["main"]

"""The `relcore` command."""

from relcore.cli.main import main

__all__ = ["main"]

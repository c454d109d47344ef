"""Where the command line writes: its two streams, and files that are none of its inputs."""

import os
import sys
from collections.abc import Iterable, Mapping
from typing import TextIO

from relcore.core.errors import RelcoreError
from relcore.core.files import is_same_file


def tell(*lines: object) -> None:
    """Results go to standard output."""
    if lines:
        _print(sys.stdout, lines)


def say(text: str) -> None:
    """Progress and refusals go to standard error, which leaves standard output for the results."""
    _print(sys.stderr, [text])


def _print(stream: TextIO, lines: Iterable[object]) -> None:
    """If the reader has gone, as `head` does, the rest is dropped and the work goes on."""
    try:
        print(*lines, sep="\n", file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def require_free(outputs: Mapping[str, str | None], inputs: Iterable[str | None]) -> None:
    """Refuses, before any work is done, an output that would overwrite an input or another output. They are by flag."""
    taken = {name: "one of the inputs" for name in inputs if name}
    for flag, name in outputs.items():
        if name is None:
            continue
        for other, role in taken.items():
            if is_same_file(name, other):
                raise RelcoreError(f'"{name}" is {role}, and would be overwritten. Give {flag} another name.')
        if not os.path.isdir(os.path.dirname(name) or os.curdir) or os.path.isdir(name):
            raise RelcoreError(f'"{name}" is a folder, or its folder is missing. Give {flag} another name.')
        taken[name] = f"the file of {flag}"

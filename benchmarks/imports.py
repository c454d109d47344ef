"""The cost of `import relcore`."""

import subprocess
import sys
from collections.abc import Iterator

from benchmarks.measure import Result, seconds


def run() -> Iterator[Result]:
    ratio = _seconds_to_import("relcore") / _seconds_to_import("pandas, scipy.optimize")
    yield Result("import relcore", ratio, "× pandas and scipy.optimize", most=1.5)


def _seconds_to_import(modules: str) -> float:
    return seconds(lambda: subprocess.run([sys.executable, "-c", f"import {modules}"], check=True), budget=4)

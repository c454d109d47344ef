"""Runs every benchmark, or those named, and prints a Markdown table. It fails only if the answers disagree."""

import sys
import warnings
from importlib import import_module

NAMES = (
    "nhpp",
    "life",
    "virtual_age",
    "policy",
    "advice",
    "site_plan",
    "forecasts",
    "maintainability",
    "rates",
    "reading",
    "parts",
    "focus",
    "losses",
    "reports",
    "pages",
    "imports",
    "room",
)

if __name__ == "__main__":
    unknown = set(sys.argv[1:]) - set(NAMES)
    if unknown:
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from {', '.join(NAMES)}.")
    warnings.simplefilter("ignore")
    print("| Measure | Result | Target | Met |\n|---|---|---|---|")
    for name in sys.argv[1:] or NAMES:
        for result in import_module(f"benchmarks.{name}").run():
            print(result, flush=True)

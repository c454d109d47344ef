"""Every public name is documented in numpydoc form, and every example in a docstring runs."""

import dataclasses
import doctest
import inspect
import re
import shutil
from functools import cached_property

import numpy as np
import pandas as pd
import pytest

import relcore as rc
from relcore.examples import DATA
from tests.helpers import ROOT

FUNCTIONS = [name for name in rc.__all__ if inspect.isfunction(getattr(rc, name))]
CLASSES = [name for name in rc.__all__ if inspect.isclass(getattr(rc, name))]


def has_heading(text, heading):
    return f"{heading}\n{'-' * len(heading)}\n" in text


def undocumented(names, text):
    """Those that head no entry, as in "rng : int" or "lower, upper : float"."""
    heads = re.findall(r"^([*\w, ]+?)(?: : .*)?$", text, re.MULTILINE)
    described = {name.strip("* ") for head in heads for name in head.split(",")}
    return [name for name in names if name not in described and name not in ("self", "cls") and name[0] != "_"]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_its_parameters_and_its_result_and_gives_an_example(name):
    function = getattr(rc, name)
    text, signature = inspect.getdoc(function), inspect.signature(function)
    assert undocumented(signature.parameters, text) == []
    assert has_heading(text, "Parameters") and has_heading(text, "Examples")
    assert has_heading(text, "Returns") or signature.return_annotation is None


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_documents_its_fields_and_its_methods(name):
    kind = getattr(rc, name)
    assert kind.__doc__ and not kind.__doc__.startswith(f"{name}(")
    if dataclasses.is_dataclass(kind):
        assert undocumented([field.name for field in dataclasses.fields(kind)], inspect.getdoc(kind)) == []
    for member_name, member in vars(kind).items():
        if member_name.startswith("_"):
            continue
        if isinstance(member, property | cached_property):
            assert member.__doc__, member_name
        elif inspect.isfunction(member) or isinstance(member, classmethod):
            method = getattr(kind, member_name)
            assert inspect.getdoc(method), member_name
            assert undocumented(inspect.signature(method).parameters, inspect.getdoc(method)) == [], member_name


@pytest.mark.parametrize("name", [*FUNCTIONS, *CLASSES])
def test_the_examples_run(name, tmp_path, monkeypatch):
    """They run as from the root of a clone, after importing `relcore as rc`, `numpy as np` and `pandas as pd`."""
    shutil.copytree(DATA, tmp_path / DATA.relative_to(ROOT))
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    for example in doctest.DocTestFinder().find(getattr(rc, name), name, globs={"rc": rc, "np": np, "pd": pd}):
        runner.run(example)
    assert runner.failures == 0
    assert runner.tries > 0 or name in CLASSES

"""Work as a value. A request is both the key of its result in the cache, and a job that another process can do."""

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from functools import partial
from typing import Any, Concatenate, Generic, ParamSpec

import numpy as np
from pydantic import BaseModel

from relcore.study.cache import Result
from relcore.study.elsewhere import weight_of

Arguments = ParamSpec("Arguments")


class Request(Generic[Result]):
    """A call of `function(study, *arguments, **keywords)` that has not been made yet.

    Two requests are equal when they name the same function with equal arguments. An argument may itself be a
    request, which is how one piece of work builds on another. In the app a worker does it, unless its function is
    marked `light`.
    """

    def __init__(
        self,
        function: Callable[Concatenate[Any, Arguments], Result],
        /,
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> None:
        if "<" in function.__qualname__:
            raise TypeError("A request takes a function of a module: what a closure captures would not be in the key.")
        self._function: Callable[..., Result] = function
        self.weight = weight_of(function)
        self._arguments = arguments
        self._keywords = dict(sorted(keywords.items()))
        self._key = (function, _frozen(arguments), _frozen(self._keywords))

    def run(self, study: Any) -> Result:
        return self._function(study, *self._arguments, **self._keywords)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Request) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __reduce__(self) -> tuple[Any, ...]:
        # The key is made anew on arrival. It may hold types that pickle cannot name, such as that of a function.
        return partial(Request, self._function, *self._arguments, **self._keywords), ()


def _frozen(value: Any) -> tuple[type, Any]:
    """A hashable stand-in for the value as it is now. It holds the types too, since 1 == 1.0 == True."""
    if isinstance(value, BaseModel):
        return type(value), value.model_dump_json()
    if isinstance(value, Mapping):
        return dict, tuple((name, _frozen(each)) for name, each in value.items())
    if isinstance(value, list | tuple):
        return tuple, tuple(_frozen(each) for each in value)
    if isinstance(value, np.ndarray):
        return np.ndarray, _frozen(value.tolist())
    if is_dataclass(value) and not isinstance(value, type):
        return type(value), tuple(_frozen(getattr(value, field.name)) for field in fields(value))
    return type(value), value

"""The Study, and the records that it holds."""

import hashlib
import json
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from pydantic import ValidationError

from relcore.core.errors import MissingDataError, RelcoreError
from relcore.core.words import listing
from relcore.examples import EXAMPLES
from relcore.ingest.choices import Choices
from relcore.ingest.files.sources import File
from relcore.ingest.read import NEEDS, attempt
from relcore.ingest.reading import Reading, stopped_reading, trace_of
from relcore.records.counts import Counts
from relcore.records.fleet import Fleet
from relcore.records.repairs import Repairs
from relcore.study.cache import CACHE, DataSet, Result
from relcore.study.request import Request
from relcore.study.settings import Notebook, Settings


@dataclass(frozen=True)
class Study:
    """`choices` are the readers' keyword arguments. `register` names the file that is one, if the user said.

    Results are kept apart for each `owner`. Without `placeholders`, an answer that needs costs waits for them.
    """

    files: tuple[File, ...] = ()
    register: str | None = None
    choices: Mapping[str, Any] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    example: str | None = None
    notebook: Notebook = field(default_factory=Notebook)
    owner: str = field(default="", compare=False, repr=False)
    placeholders: bool = field(default=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        # As they will come back from a saved study.
        object.__setattr__(self, "choices", json.loads(json.dumps(self.choices, default=_plain)))

    @classmethod
    def of_example(cls, key: str) -> Self:
        example = EXAMPLES[key]
        files = tuple(File(path.name, path.read_bytes()) for path in example.paths)
        return cls(files, None, example.choices, Settings(**example.settings), key)

    def choose(self, **choices: Any) -> Self:
        """With these reading choices. None withdraws one."""
        merged = {**self.choices, **choices}
        return replace(self, choices={name: value for name, value in merged.items() if value is not None})

    def set(self, **settings: Any) -> Self:
        """With these settings. docs/reference.md lists them."""
        try:
            return replace(self, settings=Settings(**(dict(self.settings) | settings)))
        except ValidationError as error:
            raise RelcoreError(f"A setting cannot be used: {complaint(error)}.") from None

    def arrange(self, **notebook: Any) -> Self:
        """With this `title`, `order`, `left_out` or `notes` in its report."""
        return replace(self, notebook=Notebook(**(dict(self.notebook) | notebook)))

    @property
    def title(self) -> str:
        return EXAMPLES[self.example].title if self.example else listing((file.name for file in self.files), 3)

    @property
    def source(self) -> str:
        """Where the data came from, to stand beside every result."""
        if self.example:
            return f"Example data: {self.title}. {EXAMPLES[self.example].credit}"
        return f"Data: {self.title}" if self.files else ""

    def remember(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        """`key` must hold all that the result depends on, apart from the data."""
        return CACHE.get(DataSet("" if self.example else self.owner, self._digest, self.size), key, compute)

    def result(self, request: Request[Result]) -> Result:
        """The answer to `request` on this study's data, worked out once.

        The work sees the files and the reading choices but none of the settings, so whatever else the answer
        depends on has to be in the request, and thereby in the key.
        """
        return self.remember(request, lambda: request.run(self._without_settings()))

    def _without_settings(self) -> Self:
        return replace(self, settings=Settings(), notebook=Notebook(), placeholders=True)

    @property
    def size(self) -> int:
        return sum(len(file.data) for file in self.files)

    @property
    def reading(self) -> Reading:
        return self.remember("reading", self._read)

    @property
    def problem(self) -> RelcoreError | None:
        """What stops the files from being read."""
        return trace_of(self.reading).problem if self.files else None

    @property
    def fleet(self) -> Fleet:
        return self._records("fleet")

    @property
    def repairs(self) -> Repairs:
        return self._records("repairs")

    @property
    def counts(self) -> Counts:
        return self._records("counts")

    def python(self, records: str) -> str:
        """The lines that read the same "fleet", "repairs", "counts" or "reading" from the files."""
        names = [file.name for file in self.files if file.name != self.register]
        given = {"register": self.register, **self.choices} if self.register else self.choices
        arguments = [repr(names[0] if len(names) == 1 else names), *(f"{k}={v!r}" for k, v in given.items())]
        call = "rc.read(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")"
        return f"import relcore as rc\n\n{records} = {call}" + ("" if records == "reading" else f".{records}")

    @cached_property
    def _digest(self) -> str:
        inputs = [(file.name, file.digest) for file in self.files], self.register, sorted(self.choices.items())
        return hashlib.sha256(ascii(inputs).encode()).hexdigest()

    def _read(self) -> Reading:
        register = next((file for file in self.files if file.name == self.register), None)
        try:
            return attempt([file for file in self.files if file is not register], register, Choices.of(self.choices))
        except RelcoreError as problem:
            return stopped_reading(problem)

    def _records(self, kind: str) -> Any:
        if self.problem:
            raise self.problem
        if self.files and (records := getattr(self.reading, kind)):
            return records
        lead = f"{self.title} cannot answer this." if self.files else "There is no data yet."
        raise MissingDataError(f"{lead} It takes a table with {NEEDS[kind]}.", kind)


def complaint(error: ValidationError) -> str:
    first = error.errors()[0]
    return f"{'.'.join(map(str, first['loc']))}: {first['msg'].lower()}".removeprefix(": ")


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    return value.tolist() if hasattr(value, "tolist") else list(value) if isinstance(value, Iterable) else str(value)

"""Turns the arguments of a function into the files and flags of one command."""

from __future__ import annotations

import os
import re
import tempfile
from typing import Any, Hashable, NamedTuple, Union

from . import _digits, _graphs, _matrices, _process
from ._records import Records
from ._scalars import Scalars

Path = Union[str, "os.PathLike[str]"]

_VECTORS = "left", "right", "basis"
_PATHS = "work", "checker", "cpuprofile", "output"
_MAX_DIGITS = 100_000  # the command's default


class Source(NamedTuple):
    """A file that the command reads: one that is still to be written, or with no data the user's own."""

    name: str
    data: bytes | None = None


def is_path(x: object) -> bool:
    return isinstance(x, (str, os.PathLike))


def existing(path: Path) -> Source:
    os.stat(path)  # for the usual exception
    return Source(os.path.join(os.getcwd(), path))


class Call:
    """One run of the command, in a temporary folder, so that its messages have short names for the files."""

    def __init__(self, options: dict[str, Any]) -> None:
        # None and False mean an absent flag. But the value of a system with no solution is None.
        self.options = {k: v for k, v in options.items() if k == "expect" or v is not None and v is not False}
        self._scalars = Scalars()
        self._names: dict[Hashable, str] | None = None  # of a graph's vertices

    def __enter__(self) -> Call:
        self._folder = tempfile.TemporaryDirectory(prefix="wproof-")
        return self

    def __exit__(self, *_: object) -> None:
        self._folder.cleanup()

    def source(self, a: Any) -> Source:
        """Converts the matrix that the call is about."""
        if isinstance(a, Source):
            return a
        if is_path(a):
            return existing(a)
        if "boundary" in self.options:
            return Source("facets.txt", _graphs.facets_text(a))
        if not _graphs.is_graph(a):
            return self._matrix("matrix", a)
        self.options.setdefault("graph", "laplacian" if "resistance" in self.options else "adjacency")
        if a.is_directed():
            self.options["directed"] = True
        self._names, records = _graphs.listed(a, self._scalars)
        self._admit(records)
        return Source("graph.bin", records.graph(list(self._names.values()), a.is_directed()))

    def _matrix(self, name: str, a: Any) -> Source:
        rows, cols, records = _matrices.listed(a, self._scalars)
        self._admit(records)
        return Source(name + ".bin", records.matrix(rows, cols))

    def _admit(self, records: Records) -> None:
        """Raises a limit that is meant for strangers' files."""
        digits, limit = records.bits // 3, self.options.get("max_digits", _MAX_DIGITS)
        if isinstance(limit, int) and digits > limit >= _MAX_DIGITS:
            self.options["max_digits"] = digits

    def place(self, source: Source) -> str:
        """Returns the name by which the command finds a file."""
        if source.data is not None:
            with open(os.path.join(self._folder.name, source.name), "xb") as file:
                file.write(source.data)
        return source.name

    def read(self, name: str) -> bytes:
        with open(os.path.join(self._folder.name, name), "rb") as file:
            return file.read()

    def run(self, command: list[str], files: list[str], hush: str | None = None) -> bytes:
        """Returns the command's standard output."""
        texts = {keyword: self._text(keyword, value) for keyword, value in list(self.options.items())}
        if "max_digits" in self.options:  # which the vectors may have raised
            texts["max_digits"] = self._spell(self.options["max_digits"])
        self._bring_field(texts)
        flags = [f"--{keyword.replace('_', '-')}={text}" for keyword, text in texts.items()]
        with tempfile.TemporaryFile() as output:
            try:
                _process.run([*command, *flags, "--", *files], output, self._folder.name, hush)
            except _process.NoVerdict as error:
                if unknown := re.match(r"\w+ has no flag --(\S+)", str(error)):
                    raise TypeError(f"unexpected keyword argument {unknown[1].replace('-', '_')!r}") from None
                raise
            output.seek(0)
            return output.read()

    def _bring_field(self, texts: dict[str, str]) -> None:
        if field := self._scalars.field:
            for keyword in "mod", "field":
                if keyword in texts and not field.is_named(keyword, text := texts.pop(keyword)):
                    raise ValueError(f"{keyword}={text} conflicts with the field of the entries, which is {field}")
            texts.update([field.option()])

    def _text(self, keyword: str, value: Any) -> str:
        if keyword in _VECTORS:
            return self.place(existing(value) if is_path(value) else self._matrix(keyword, value))
        if keyword in _PATHS:
            return os.path.join(os.getcwd(), value)
        if keyword == "expect":  # which may be too long for a command line
            return "@" + self.place(Source("expected.txt", self._spell(value).encode()))
        if keyword in ("entry", "resistance", "block") and not isinstance(value, str):
            spell = self._vertex if keyword == "resistance" else self._spell
            return ("x" if keyword == "block" else ",").join(map(spell, value))
        return "true" if value is True else self._spell(value)

    def _vertex(self, v: Any) -> str:
        if self._names is None:
            return str(v)
        if v not in self._names:
            raise ValueError(f"the graph has no vertex {v!r}")
        return self._names[v]

    def _spell(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        if value is None:
            return "none"
        if _matrices.is_list(value):
            return "[" + ", ".join(map(self._spell, value)) + "]"
        try:
            return _digits.spell(self._scalars.exact(value))
        except TypeError:  # a polynomial, say
            return str(value)

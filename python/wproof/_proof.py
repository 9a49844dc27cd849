"""The result of a call."""

from __future__ import annotations

import functools
import html
import json
from typing import Any

from . import _digits
from ._call import Path, Source
from ._process import NoVerdict

# The options that derive a matrix from a file, and the others that say how the file is read.
_DERIVING = "graph", "boundary", "shift", "transpose"
_READING = (
    "format", "zero_based", "header", "index", "variable", "directed",
    "max_dimension", "max_entries", "max_digits", "max_exponent", "max_line", "max_bytes",
)


class Proof:
    """A proof that has been checked. The package's functions make these."""

    data: bytes
    """The proof file."""
    verdict: dict[str, Any]
    """What wproof check --json prints."""

    def __init__(self, data: bytes, verdict: bytes, source: Source | None, options: dict[str, Any]) -> None:
        self.data, self.verdict = data, json.loads(verdict)
        self._scratch = source.name if source and source.data is not None else ""  # a file that the user never sees
        # Publishing needs the file only where the proof's own matrix says less.
        derived = any(keyword in options for keyword in _DERIVING)
        self._source = source if derived or not self.verdict["matrix_embedded"] else None
        self._reading = {k: v for k, v in options.items() if self._source and k in _DERIVING + _READING}

    @functools.cached_property
    def value(self) -> Any:
        """The proven value: an int or a Fraction, lists of them, or None for a system with no solution."""
        value = self.verdict["value"]
        if value is None:
            raise NoVerdict("the value is too large for lists: save the proof, and use wproof extract")
        if value == "none":
            return None
        is_scalar = self.verdict["claim"] == "solve" and "left_digest" in self.verdict and [*map(len, value)] == [1]
        return _numbers(value[0][0] if is_scalar else value)

    @property
    def sentence(self) -> str:
        """What is proven, in words."""
        return self._words("sentence", self._scratch)

    @property
    def latex(self) -> str:
        """The sentence in LaTeX."""
        return self._words("latex", "\\texttt{" + self._scratch + "}")

    def _words(self, key: str, file: str) -> str:
        words = str(self.verdict[key])
        return words.replace(f" in {file}", "") if self._scratch else words

    def save(self, path: Path) -> None:
        """Writes the proof file."""
        with open(path, "wb") as file:
            file.write(self.data)

    def __repr__(self) -> str:
        return self.sentence

    def _repr_html_(self) -> str:
        facts = {key: self.verdict[key] for key in ("scheme", "security_bits", "matrix_digest")}
        rows = "".join(
            f"<dt>{key.replace('_', ' ')}</dt><dd>{html.escape(str(fact))}</dd>" for key, fact in facts.items())
        return (
            f'<div style="overflow-wrap: anywhere"><p style="white-space: pre-wrap">{html.escape(self.sentence)}</p>'
            f"<details><summary>proof, {len(self.data):,} bytes</summary><dl>{rows}</dl></details></div>")


def _numbers(value: Any) -> Any:
    return _digits.parse(value) if isinstance(value, str) else [_numbers(x) for x in value]

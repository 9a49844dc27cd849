"""Writes proofs into a folder for a web site or an archive."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._call import Call, Path, Source, is_path
from ._claims import proof_data
from ._homology import Homology
from ._proof import Proof


def publish(proofs: Any, directory: Path, A: Any = None, **options: Any) -> None:
    """Checks proofs, and writes them with a page into a folder, which must be new or empty.

    It takes one proof, several in a list or in a dictionary by name, or a Homology. A proof may also be
    its bytes or its path. A is the matrix, graph or complex, and by default the one that all were made from.
    """
    named = _named(proofs)
    if not named:
        raise ValueError("there is no proof to publish")
    if A is None:
        A, reading = _common_source([proof for _, proof in named])
        options = {**reading, **options}
    with Call({**options, "output": directory}) as call:
        if isinstance(proofs, Homology):
            call.options["boundary"] = 1  # so that A is taken as facets
        source = [] if A is None else [call.place(call.source(A))]
        files = [call.place(Source(f"{name}.proof", proof_data(proof))) for name, proof in named]
        if isinstance(proofs, Homology):
            del call.options["boundary"]
        if _is_one(proofs):
            call.run(["publish"], files + source)
        else:
            call.run(["publish", *(f"--proof={file}" for file in files)], source)


def _is_one(proofs: Any) -> bool:
    return is_path(proofs) or isinstance(proofs, (bytes, bytearray, memoryview)) or not isinstance(proofs, Iterable)


def _named(proofs: Any) -> list[tuple[str, Any]]:
    if _is_one(proofs):
        return [("the", proofs)]
    if isinstance(proofs, Homology):
        return [(f"d{k}", proof) for k, proof in enumerate(proofs.proofs, 1)]
    if not isinstance(proofs, Mapping):
        return [(str(k), proof) for k, proof in enumerate(proofs, 1)]
    for name in map(str, proofs):
        if not name or os.path.basename(name) != name:
            raise ValueError(f"{name!r} cannot name a proof's file")
    return [(str(name), proof) for name, proof in proofs.items()]


def _common_source(proofs: list[Any]) -> tuple[Source | None, dict[str, Any]]:
    """Returns the file from which all the proofs were made, and how it was read, if there is one."""
    if not all(isinstance(proof, Proof) and proof._source == proofs[0]._source for proof in proofs):
        return None, {}
    readings = [dict(proof._reading) for proof in proofs]
    if len(proofs) > 1:
        for reading in readings:
            reading.pop("boundary", None)  # the command finds each proof's own
    return (proofs[0]._source, readings[0]) if all(r == readings[0] for r in readings) else (None, {})

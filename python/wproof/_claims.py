"""The functions that make and check one proof."""

from __future__ import annotations

from typing import Any

from ._call import Call, Path, Source, is_path
from ._process import NoVerdict
from ._proof import Proof

_PROOF = "the.proof"


def make(claim: str, a: Any, options: dict[str, Any], hush: str | None = None) -> Proof:
    with Call(options) as call:
        source = call.source(a)
        verdict = call.run(["make", "--json", f"--claim={claim}", f"--output={_PROOF}"], [call.place(source)], hush)
        if not verdict.startswith(b"{"):
            raise NoVerdict(verdict.decode() or "the run goes on under Slurm: call again for its proof")
        return Proof(call.read(_PROOF), verdict, source, call.options)


def det(A: Any, **options: Any) -> Proof:
    """Proves the determinant. With graph="reduced-laplacian" it counts spanning trees."""
    return make("det", A, options)


def rank(A: Any, **options: Any) -> Proof:
    """Proves the rank."""
    return make("rank", A, options)


def kernel(A: Any, **options: Any) -> Proof:
    """Proves the reduced basis of the right kernel, or with transpose=True of the left. It is a list of vectors."""
    return make("kernel", A, options)


def minpoly(A: Any, **options: Any) -> Proof:
    """Proves the minimal polynomial. The value is its coefficients from degree 0."""
    return make("minpoly", A, options)


def charpoly(A: Any, **options: Any) -> Proof:
    """Proves det(xI - A). The value is its coefficients from degree 0."""
    return make("charpoly", A, options)


def solve(A: Any, right: Any = None, **options: Any) -> Proof:
    """Proves a solution of A X = right, where a vector is one column. The value is the rows of X, or None.

    With left=U it is the transpose of U times X. In place of both, entry=(i, j) asks for that entry of the
    inverse, counted from 1, and resistance=(u, v) for the resistance between two vertices.
    """
    return make("solve", A, {"right": right, **options})


def smith(A: Any, **options: Any) -> Proof:
    """Proves the Smith normal form. The value pairs each nonzero invariant factor with its multiplicity."""
    return make("smith", A, options)


def signature(A: Any, **options: Any) -> Proof:
    """Proves how many eigenvalues of a symmetric matrix are above, below and at 0, or at shift=S."""
    return make("signature", A, options)


def check(path_or_bytes: Path | bytes | Proof, A: Any = None, **pins: Any) -> Proof:
    """Checks a proof, and that it is about A if that is given. Pins such as expect=5 demand more.

    Raises Rejected unless all of that holds, or NoVerdict if it cannot be decided.
    """
    data = proof_data(path_or_bytes)
    with Call(pins) as call:
        source = None if A is None else call.source(A)
        files = [call.place(file) for file in (Source(_PROOF, data), source) if file]
        return Proof(data, call.run(["check", "--json"], files), source, call.options)


def proof_data(proof: Any) -> bytes:
    if isinstance(proof, Proof):
        return proof.data
    if isinstance(proof, (bytes, bytearray, memoryview)):
        return bytes(proof)
    if not is_path(proof):
        raise TypeError(f"{type(proof).__name__} is not a proof, its bytes or its path")
    with open(proof, "rb") as file:
        return file.read()

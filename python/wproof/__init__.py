"""Exact linear algebra, with proofs that anyone can check.

    >>> import wproof
    >>> proof = wproof.det([[2, 1], [1, 3]])
    >>> wproof.check(proof.data, [[2, 1], [1, 3]]).value
    5

A matrix is nested lists, a NumPy array, a SciPy sparse matrix, a matrix of SymPy, python-flint or Sage,
a graph of NetworkX or Sage, or the path of a file. Keywords are the flags of the wproof command, which
does all the work: mod=7 is --mod 7, and max_work=10 is --max-work 10.
"""

from ._claims import charpoly, check, det, kernel, minpoly, rank, signature, smith, solve
from ._homology import Group, Homology, homology
from ._process import NoVerdict, Rejected
from ._proof import Proof
from ._publish import publish

__all__ = [
    "Group", "Homology", "NoVerdict", "Proof", "Rejected",
    "charpoly", "check", "det", "homology", "kernel", "minpoly", "publish", "rank", "signature", "smith", "solve",
]

# Tracebacks and pickles name the classes as users do.
for _public in Group, Homology, NoVerdict, Proof, Rejected:
    _public.__module__ = __name__

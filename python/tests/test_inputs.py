"""Each library's matrices. The tests of Sage and python-flint run where those are installed."""

import importlib.util
import tempfile
import unittest
from fractions import Fraction

import networkx as nx
import numpy as np
import scipy.sparse as sp
import sympy
from sympy.polys.matrices import DomainMatrix

import wproof


def needs(name):
    return unittest.skipUnless(importlib.util.find_spec(name), f"{name} is not installed")


class Inputs(unittest.TestCase):
    def same(self, a, rows, **options):
        """The reference is text, which another reader of the command takes."""
        with tempfile.TemporaryDirectory() as folder:
            with open(folder + "/a", "w") as file:
                file.write("[" + ", ".join("[" + ", ".join(map(str, row)) + "]" for row in rows) + "]")
            want = wproof.rank(folder + "/a", format="printed")
        got = wproof.rank(a, quiet=True, **options)
        self.assertEqual(got.verdict["matrix_digest"], want.verdict["matrix_digest"], a)

    def test_lists(self):
        self.same([[True, -2**63], [2**63, Fraction(-1, 3)]], [[1, -2**63], [2**63, "-1/3"]])
        self.same([0.1, np.int8(-3), np.True_], [[Fraction(0.1)], [-3], [1]])
        self.assertEqual(wproof.det([]).value, 1)
        for bad in [[None]], [["1"]], [[1j]], {1: 2}, [[sympy.sqrt(2)]]:
            self.assertRaises(TypeError, wproof.rank, bad)
        for bad in [[1, 2], [3]], [[float("nan")]], [[float("inf")]]:
            self.assertRaises(ValueError, wproof.rank, bad)

    def test_numpy(self):
        rows = [[1, 0, 1], [0, 1, 1]]
        for kind in "?", "i1", ">i4", "u8", "f2", "f8", "g", "O":
            self.same(np.array(rows, dtype=kind, order="F"), rows)
        self.same(np.array([2**64 - 1], dtype="u8"), [[2**64 - 1]])
        self.same(np.array([[0.1]], dtype="f4"), [["13421773/134217728"]])
        self.assertEqual(wproof.kernel(np.zeros((0, 2))).value, [[1, 0], [0, 1]])
        for bad in np.ma.array([1, 2], mask=[0, 1]), np.array([np.nan]), np.zeros((1, 1, 1)):
            self.assertRaises(ValueError, wproof.rank, bad)
        for bad in np.zeros((1, 1), complex), np.array([None]):
            self.assertRaises(TypeError, wproof.rank, bad)

    def test_scipy(self):
        rows = [[1, 0, -2], [0, 3, 0]]
        for form in "csr", "csc", "coo", "dia", "bsr", "lil", "dok":
            self.same(sp.csr_matrix(rows).asformat(form), rows)
        for kind, x, total in ("i1", 127, 254), ("i8", 2**63 - 1, 2**64 - 2), ("?", True, 1):
            self.same(sp.coo_matrix((np.array([x, x], kind), ([0, 0], [0, 0]))), [[total]])

    def test_sympy(self):
        for kind in sympy.Matrix, sympy.SparseMatrix, sympy.ImmutableMatrix:
            self.same(kind([[sympy.Rational(1, 3), 0, -0.25]]), [["1/3", 0, "-1/4"]])
        a = DomainMatrix.from_Matrix(sympy.Matrix([[2, 1], [1, 6]]))
        self.assertEqual(wproof.det(a.convert_to(sympy.QQ)).value, 11)
        self.assertEqual(wproof.det(a.convert_to(sympy.GF(7)), mod=7).value, 4)
        self.assertEqual(wproof.det(a.convert_to(sympy.GF(7)).to_dense()).value, 4)
        self.assertRaisesRegex(ValueError, "conflicts", wproof.det, a.convert_to(sympy.GF(7)), mod=5)
        self.assertRaisesRegex(ValueError, "not prime", wproof.det, a.convert_to(sympy.GF(6)))

    def test_networkx(self):
        g = nx.MultiGraph([(3, 1), (1, 3), (1, 1), (1, 2, {"weight": Fraction(1, 2)})])
        g.add_node(0)
        self.same(g, [[0, 2, 0, 0], [2, 1, "1/2", 0], [0, "1/2", 0, 0], [0, 0, 0, 0]])
        self.same(nx.DiGraph([("b", "a")]), [[1, -1], [0, 0]], graph="laplacian")
        self.same(nx.Graph([(1, "1")]), [[0, 1], [1, 0]])
        proof = wproof.solve(nx.grid_2d_graph(2, 2), resistance=((0, 0), (0, 1)))
        self.assertEqual(proof.value, Fraction(3, 4))
        self.assertIn("(0, 1)", proof.sentence)
        self.assertIn("spanning trees", repr(wproof.det(nx.complete_graph(4), graph="reduced-laplacian")))

    @needs("flint")
    def test_flint(self):
        import flint
        rows = [[2, 1], [1, 6]]
        self.same(flint.fmpz_mat([[2**70, -1]]), [[2**70, -1]])
        self.same(flint.fmpq_mat(rows) / 2, [[1, "1/2"], ["1/2", 3]])
        for a in flint.nmod_mat(rows, 7), flint.fmpz_mod_mat(rows, flint.fmpz_mod_ctx(7)):
            self.assertEqual(wproof.det(a).value, 4)
        self.assertRaisesRegex(ValueError, "not prime", wproof.det, flint.nmod_mat(rows, 4))
        z = flint.fq_default_ctx(modulus=flint.fmpz_mod_poly_ctx(3)([1, 0, 1])).gen()
        self.assertEqual(wproof.det([[z, 0], [0, z + 1]]).value, 5)  # z^2 + z = z + 2

    @needs("sage")
    def test_sage(self):
        from sage.all import GF, QQ, RDF, RR, ZZ, Graph, Zmod, graphs, matrix, simplicial_complexes, vector
        for sparse in False, True:
            for ring in ZZ, QQ, GF(2), GF(7), GF(2**89 - 1), Zmod(7):
                a = matrix(ring, [[2, -1], [1, ZZ(3)**50]], sparse=sparse) * (1 / QQ(3) if ring is QQ else 1)
                self.assertEqual(str(wproof.det(a).value), str(a.det()))
            for field in GF(4), GF(9, "i", modulus=[1, 0, 1]), GF(2**20), GF(5**9):
                z, p = field.gen(), field.characteristic()
                a = matrix(field, [[z, 1], [z**5, z + 1]], sparse=sparse)
                self.assertEqual(wproof.det(a).value, a.det().polynomial().change_ring(ZZ)(p))
        for ring in RR, RDF:
            self.same(matrix(ring, [[0.1]]), [[Fraction(0.1)]])
        self.assertEqual(wproof.solve(matrix(GF(7), [[2]]), vector(GF(7), [1]), mod=ZZ(7)).value, [[4]])
        self.assertRaisesRegex(ValueError, "not prime", wproof.det, matrix(Zmod(4), [[1]]))
        self.assertRaisesRegex(ValueError, "conflicts", wproof.det, matrix(GF(4), [[1]]), mod=2)
        self.assertEqual(wproof.det(graphs.PetersenGraph(), graph="reduced-laplacian").value, 2000)
        g = Graph([("b", "a", 2), ("c", "a", QQ(1) / 2)], weighted=True)
        self.same(g, g.weighted_adjacency_matrix().rows())
        self.assertEqual(wproof.homology(simplicial_complexes.KleinBottle()).value, [(1, ()), (1, (2,)), (0, ())])

import contextlib
import doctest
import io
import json
import os
import signal
import subprocess
import sys
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path

import wproof

A = [[2, 1], [1, 3]]
PLANE = [[1, 2, 4], [1, 2, 6], [1, 3, 5], [1, 3, 6], [1, 4, 5], [2, 3, 4], [2, 3, 5], [2, 5, 6], [3, 4, 6], [4, 5, 6]]
PAGE = Path(__file__).resolve().parents[2] / "docs" / "python.md"


def command(*arguments):
    return subprocess.run([Path(sys.executable).with_name("wproof"), *arguments], capture_output=True, text=True)


class Claims(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def test_values(self):
        for proof, want in [
            (wproof.det(A), 5), (wproof.rank(A, mod=5), 1), (wproof.kernel([[1, 2]]), [[-2, 1]]),
            (wproof.minpoly([[2, 0], [0, 2]]), [-2, 1]), (wproof.charpoly(A), [5, -5, 1]),
            (wproof.solve(A, [1, 0]), [[Fraction(3, 5)], [Fraction(-1, 5)]]), (wproof.solve([[0]], [1]), None),
            (wproof.solve(A, entry=(2, 2)), Fraction(2, 5)), (wproof.smith(A), [[1, 1], [5, 1]]),
            (wproof.signature(A, shift=Fraction(5, 2)), [1, 1, 0]),
        ]:
            self.assertEqual(proof.value, want)
            self.assertEqual(wproof.check(proof.data).value, want)
            self.assertEqual(repr(proof), proof.verdict["sentence"].replace(" in matrix.bin", ""))
            self.assertNotIn(".bin", proof.sentence + proof.latex)

    def test_long_numbers(self):
        for x in -7**130_000, Fraction(10**5000 + 1, 3**12_000):
            proof = wproof.det([[x]], mod=2**61 - 1) if x < 0 else wproof.det([[x]])
            self.assertTrue(proof.value == (x % (2**61 - 1) if x < 0 else x))
        x = -7**9000
        self.assertTrue(wproof.check(wproof.det([[x]]), expect=x).value == x)

    def test_rejections(self):
        proof = wproof.det(A)
        for pins in {"expect": 0}, {"mod": 7}, {"claim": "rank"}, {"A": [[5]]}:
            self.assertRaises(wproof.Rejected, wproof.check, proof, **pins)
        self.assertRaises(wproof.Rejected, wproof.check, proof.data[:-1])
        self.assertRaises(wproof.Rejected, wproof.check, wproof.solve(A, [1, 0]), claim="solve", right=[1, 0],
                          expect=None)
        self.assertRaises(wproof.NoVerdict, wproof.check, wproof.det(A, detached=True))
        self.assertRaisesRegex(wproof.NoVerdict, "square", wproof.det, [[1, 2]])
        self.assertRaises(FileNotFoundError, wproof.check, "absent.proof")
        self.assertRaises(FileNotFoundError, wproof.det, "absent.mtx")
        self.assertRaisesRegex(TypeError, "no_such", wproof.det, A, no_such=1)

    def test_files_and_the_command(self):
        Path("<b>.txt").write_text(str(A))
        proof = wproof.det(Path("<b>.txt"))
        self.assertIn("&lt;b&gt;", proof._repr_html_())
        proof.save("a.proof")
        self.assertEqual(command("check", "a.proof", "--value").stdout, "5\n")
        self.assertEqual(command("check", "a.proof", "--expect", "6").returncode, 1)

    def test_homology(self):
        self.assertEqual(wproof.homology(PLANE).value, [(1, ()), (0, (2,)), (0, ())])
        self.assertEqual([g.rank for g in wproof.homology(PLANE, mod=2)], [1, 1, 1])
        self.assertEqual(repr(wproof.homology([["a"], ["b"]])), "H_0 = Z^2")

    def test_publish(self):
        with contextlib.redirect_stderr(io.StringIO()):
            wproof.publish(wproof.homology(PLANE), "plane")
            wproof.publish({n: wproof.det([[n]]) for n in range(3)}, "terms")
            wproof.publish(wproof.signature([[1, 1], [1, 1]]), "psd")
        for folder, words in ("plane", "Z/2"), ("terms", "determinant"), ("psd", "semidefinite"):
            verdict = command("check", folder, "--json")
            self.assertTrue(json.loads(verdict.stdout)["valid"])
            self.assertIn(words, verdict.stdout)
            self.assertTrue(list(Path(folder).glob("wproof.wasm*")))

    def test_manual(self):
        with contextlib.redirect_stderr(io.StringIO()):
            self.assertEqual(doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8").failed, 0)

    def test_no_library_is_imported(self):
        script = "import sys, wproof; wproof.det([[0.5]]); print({'numpy', 'sympy', 'networkx'} & set(sys.modules))"
        self.assertEqual(subprocess.check_output([sys.executable, "-c", script], text=True), "set()\n")

    @unittest.skipIf(sys.platform == "win32", "needs a FIFO")
    def test_progress_and_interrupt(self):
        os.mkfifo("slow")
        os.mkdir("tmp")
        script = ("import signal, wproof; signal.signal(signal.SIGINT, signal.default_int_handler);"
                  "wproof.solve('slow', [1])")
        with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True,
                              env={**os.environ, "TMPDIR": os.path.abspath("tmp")}) as python:
            with open("slow", "wb", buffering=0) as pipe:
                self.assertIn("reading", python.stderr.readline())
                python.send_signal(signal.SIGINT)
                self.assertIn("KeyboardInterrupt", python.stderr.read())
                self.assertRaises(BrokenPipeError, pipe.write, b"1")  # the program is gone
        self.assertEqual(os.listdir("tmp"), [])

#!/usr/bin/env python3
"""A second checker of wproof proofs, written from PROOF_FORMAT.md alone. Section numbers refer to that page.

usage: python3 check.py PROOF

Exit 0: proven. Exit 1: rejected. Exit 2: no verdict.

It covers every claim, scheme and field of version 1, and demands 128 bits of security. It gives no verdict on a
detached proof, or past the limits below. It is written to be read, and is far slower than wproof.
"""

from __future__ import annotations

import hashlib
import math
import re
import secrets
import sys
from dataclasses import dataclass
from fractions import Fraction
from operator import mul
from typing import Any, Callable, Iterable

MIN_SECURITY = 128
MAX_FILE = 1 << 26  # bytes
MAX_MODULUS = 1024  # bits
MAX_BLOCK = 1 << 24  # words in any one block
MAX_WORK = 1 << 31  # products of words, roughly

PAPER = ("checkpoint", "dense", "levels", "log", "log-single")
ALL = ("compact", "elimination", "hybrid") + PAPER
KRYLOV = ("compact",) + PAPER
SCHEMES = {"det": ALL, "rank": ("elimination",), "minpoly": KRYLOV, "charpoly": ALL,
           "power": KRYLOV, "sequence": KRYLOV}

Vector = list[int]  # of field elements; also a polynomial, from degree 0
Block = list[Vector]  # a list of COLUMNS
Sparse = list[tuple[int, int, int]]  # row, column, element; repeated positions add up


class Rejected(Exception):
    """A rule fails."""


class NoVerdict(Exception):
    """The proof is beyond this checker."""


def require(holds: object, reason: str) -> None:
    if not holds:
        raise Rejected(reason)


class Work:
    """Section 12: refuses a cost before it is incurred."""
    left = MAX_WORK

    @classmethod
    def spend(cls, products: int, block: int = 0) -> None:
        cls.left -= products
        if cls.left < 0 or block > MAX_BLOCK:
            raise NoVerdict("the proof is too large for this checker")


def is_prime(n: int) -> bool:
    """Miller-Rabin: exact below 2^64, and above with 128 bases that no prover can foresee."""
    bases = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37]
    if n < 2 or any(n % a == 0 for a in bases):
        return n in bases
    if n >> 64:
        bases += [2 + secrets.randbelow(n - 3) for _ in range(128)]
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    powers = (pow(a, (n - 1) >> twos, n) for a in bases)
    return all(x == 1 or any(pow(x, 1 << i, n) == n - 1 for i in range(twos)) for x in powers)


# Sections 2 and 3: bytes.

def blake(data: bytes) -> bytes:
    return hashlib.blake2b(data).digest()


def u64(n: int) -> bytes:
    return n.to_bytes(8, "little")


class Reader:
    def __init__(self, data: bytes, name: str) -> None:
        self.data, self.name, self.at = data, name, 0

    def done(self) -> bool:
        return self.at == len(self.data)

    def take(self, size: int) -> bytes:
        require(size <= len(self.data) - self.at, f"{self.name} is cut short")
        self.at += size
        return self.data[self.at - size:self.at]

    def uvarint(self) -> int:
        n = 0
        for shift in range(0, 70, 7):
            byte = self.take(1)[0]
            n |= (byte & 127) << shift
            if byte < 128:
                break
        require(byte < 128 and n < 1 << 64 and (byte or not shift), f"{self.name} has a malformed uvarint")
        return n

    def head(self) -> tuple[int, int]:
        major, n = divmod(self.take(1)[0], 32)
        require(n < 28, "the file is not CBOR of definite lengths")
        return major, n if n < 24 else int.from_bytes(self.take(1 << (n - 24)), "big")

    def cbor(self, depth: int = 0) -> Any:
        """Decodes leniently, as a later claim may use any type. What version 1 lacks becomes None."""
        require(depth < 32, "the file is nested too deeply")
        major, n = self.head()
        if major in (2, 3):
            return self.take(n) if major == 2 else self.take(n).decode(errors="replace")
        if major == 4:
            return [self.cbor(depth + 1) for _ in range(n)]
        if major == 5:
            pairs = [(self.cbor(depth + 1), self.cbor(depth + 1)) for _ in range(n)]
            return {key: item for key, item in pairs if isinstance(key, str)}
        if major == 6:
            self.cbor(depth + 1)
        return n if major == 0 else None


def encode(item: Any) -> bytes:
    """The deterministic CBOR of an item."""
    def head(major: int, n: int) -> bytes:
        if n < 24:
            return bytes([32 * major + n])
        k = next(k for k in range(4) if n < 256 ** (1 << k))
        return bytes([32 * major + 24 + k]) + n.to_bytes(1 << k, "big")

    require(item is not None, "the file holds a CBOR type that no proof has")
    if isinstance(item, int):
        return head(0, item)
    if isinstance(item, bytes):
        return head(2, len(item)) + item
    if isinstance(item, str):
        return head(3, len(item.encode())) + item.encode()
    if isinstance(item, list):
        return head(4, len(item)) + b"".join(map(encode, item))
    return head(5, len(item)) + b"".join(encode(key) + encode(item[key]) for key in sorted(item, key=encode))


@dataclass
class Matrix:
    rows: int
    cols: int
    entries: list[tuple[int, int, Fraction]]

    @staticmethod
    def decode(data: bytes) -> Matrix:
        """Section 2.2."""
        r = Reader(data, "a matrix")
        matrix, row, following = Matrix(r.uvarint(), r.uvarint(), []), 0, 0
        require(max(matrix.rows, matrix.cols) < 1 << 31, "a matrix has too many rows or columns")
        for _ in range(r.uvarint()):
            down, right, code = r.uvarint(), r.uvarint(), r.uvarint()
            row, col = row + down, right + (0 if down else following)
            following = col + 1
            require(row < matrix.rows and col < matrix.cols, "an entry lies outside its matrix")
            a, b = (code + 2) // 4, 1
            if code & 1:
                top, bottom = r.take(code // 4), r.take(r.uvarint())
                require(top and bottom and top[0] and bottom[0], "an entry has a leading zero")
                require(min(len(top), len(bottom)) <= 65536, "both halves of a fraction are too long")
                Work.spend(len(top) * len(bottom) // 64)
                a, b = int.from_bytes(top, "big"), int.from_bytes(bottom, "big")
            require(a and math.gcd(a, b) == 1, "an entry is zero or not in lowest terms")
            require((b == 1 and a < 1 << 62) == (code % 2 == 0), "an entry is not in its own form")
            matrix.entries.append((row, col, Fraction(-a if code & 2 else a, b)))
        require(r.done(), "bytes follow a matrix")
        return matrix

    def part(self, rows: Iterable[int], cols: Iterable[int]) -> Matrix:
        """Renumbers the given rows and columns, which must hold every entry."""
        down, across = ({old: new for new, old in enumerate(sorted(set(kept)))} for kept in (rows, cols))
        return Matrix(len(down), len(across), [(down[i], across[j], v) for i, j, v in self.entries])


class Stream:
    def __init__(self, prefix: bytes) -> None:
        self.prefix, self.count, self.unread = prefix, 0, b""

    def take(self, size: int) -> bytes:
        while len(self.unread) < size:
            self.unread += blake(self.prefix + u64(self.count))
            self.count += 1
        data, self.unread = self.unread[:size], self.unread[size:]
        return data

    def integer(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")


class Transcript:
    """Section 3. Every label is shorter than 128 bytes, so the uvarint of its length is one byte."""

    def __init__(self, domain: bytes, sections: Iterable[tuple[str, bytes]] = ()) -> None:
        self.state, self.drawn = bytes(64), 0
        self.sections = [(label, Reader(data, "a message")) for label, data in sections][::-1]
        self.absorb("domain", domain)

    def absorb(self, label: str, data: bytes) -> None:
        self.state = blake(self.state + bytes([0, len(label)]) + label.encode() + u64(len(data)) + data)
        self.drawn = 0

    def challenge(self, label: str) -> Stream:
        self.drawn += 1
        return Stream(self.state + bytes([1, len(label)]) + label.encode() + u64(self.drawn - 1))

    def receive(self, label: str, size: int) -> bytes:
        if size == 0:
            return b""
        require(self.sections and self.sections[-1][0] == label, f"the message {label} is missing")
        data = self.sections[-1][1].take(size)
        if self.sections[-1][1].done():
            self.sections.pop()
        self.absorb(label, data)
        return data

    def number(self, label: str, low: int = 0, high: int = 1 << 64) -> int:
        n = int.from_bytes(self.receive(label, 8), "little")
        require(low <= n <= high, f"the number {label} is out of range")
        return n


def seeded(label: str, seed: int) -> Stream:
    """Section 5."""
    transcript = Transcript(b"wproof seed")
    transcript.absorb("seed", u64(seed))
    return transcript.challenge(label)


# Section 4: algebra.

def join(digits: Vector, width: int) -> int:
    return sum(digit << (i * width) for i, digit in enumerate(digits))


def split(n: int, width: int, count: int) -> Vector:
    mask = (1 << width) - 1
    return [n >> shift & mask for shift in range(0, count * width, width)]


def transpose(block: Block) -> Block:
    return [list(row) for row in zip(*block)]


def rows_of(block: Block, first: int, count: int) -> Block:
    return [column[first:first + count] for column in block]


def sign(permutation: list[int]) -> int:
    order, result = permutation[:], 1
    for i in range(len(order)):
        while (j := order[i]) != i:
            order[i], order[j], result = order[j], j, -result
    return result


class Field:
    """GF(p), or its extension by the monic polynomial whose low coefficients are given.

    An element is an int with each coefficient in a slot of its own, so wide that a sum of products of two elements
    never carries between slots. So every field computes with Python's + and *, and then calls reduce. Nothing may
    be negative: multiply by p - 1 instead. Polynomials multiply by the same trick, with a wider slot for each element.
    """

    def __init__(self, p: int, low: Vector | None = None) -> None:
        self.p, self.d, self.b = p, len(low) if low else 1, (p - 1).bit_length()
        self.q: int = p ** self.d
        self.slot = 2 * self.b + 40
        self.wide = (2 * self.d - 1) * self.slot
        self.words = self.d * (self.b + 63 >> 6)
        self.x_to_d = join([-c % p for c in low or []], self.slot)
        self.reduce: Callable[[int], int] = self.reduce_in_extension if low else p.__rmod__

    def reduce_in_extension(self, n: int) -> int:
        for k in range((n.bit_length() - 1) // self.slot, self.d - 1, -1):
            top = n >> k * self.slot
            n += (top % self.p * self.x_to_d << (k - self.d) * self.slot) - (top << k * self.slot)
        return join([c % self.p for c in split(n, self.slot, self.d)], self.slot)

    def spend(self, products: int, block: int = 0) -> None:
        Work.spend(products * self.words, block * self.words)

    def neg(self, a: int) -> int:
        return self.reduce(a * (self.p - 1))

    def product(self, factors: Iterable[int]) -> int:
        result = 1
        for a in factors:
            result = self.reduce(result * a)
        return result

    def inverse(self, a: int) -> int:
        if self.d == 1:
            return pow(a, -1, self.p)
        result = 1
        for bit in f"{self.q - 2:b}":
            result = self.product([result, result, a if bit == "1" else 1])
        return result

    def image(self, v: Fraction) -> int:
        require(v.denominator % self.p, "the prime divides a denominator")
        self.spend(1 + height(v) // 64)
        return v.numerator * pow(v.denominator, -1, self.p) % self.p

    def sparse(self, matrix: Matrix) -> Sparse:
        return [(i, j, self.image(v)) for i, j, v in matrix.entries]

    def dense(self, matrix: Matrix) -> Block:
        self.spend(0, (matrix.rows + 1) * matrix.cols)
        block = [[0] * matrix.rows for _ in range(matrix.cols)]
        for i, j, a in self.sparse(matrix):
            block[j][i] = a
        return block

    def packed_size(self, count: int) -> int:
        return (count * self.d * self.b + 7) // 8

    def unpack(self, data: bytes, count: int) -> Vector:
        require(len(data) == self.packed_size(count), "a packed block has the wrong length")
        self.spend(count, count)
        numbers = [n for at in range(0, len(data), self.b)  # b bytes hold eight numbers
                   for n in split(int.from_bytes(data[at:at + self.b], "little"), self.b, 8)]
        require(all(n < self.p for n in numbers) and not any(numbers[count * self.d:]), "a packed block is malformed")
        return self.elements(numbers[:count * self.d])

    def sample(self, stream: Stream, count: int) -> Vector:
        self.spend(8 * count, count)
        numbers: Vector = []
        while len(numbers) < count * self.d:
            if (n := stream.integer((self.b + 7) // 8) % (1 << self.b)) < self.p:
                numbers.append(n)
        return self.elements(numbers)

    def elements(self, numbers: Vector) -> Vector:
        if self.d == 1:
            return numbers
        return [join(numbers[at:at + self.d], self.slot) for at in range(0, len(numbers), self.d)]

    def inner(self, x: Block, y: Block) -> Block:
        """The block X^T Y."""
        self.spend(len(x) * sum(map(len, y)), len(x) * len(y))
        return [[self.reduce(sum(map(mul, a, b))) for a in x] for b in y]

    def times(self, x: Block, y: Block) -> Block:
        """The block X Y."""
        return self.inner(transpose(x), y)

    def eliminate(self, block: Block) -> tuple[list[int], list[int], int]:
        """The rows and the columns of a largest nonsingular submatrix, and its determinant with them in that order."""
        block, rows, cols, det = block[:], [], [], 1
        for j, column in enumerate(block):
            if (i := next((i for i, a in enumerate(column) if a), None)) is not None:
                self.spend(2 * len(column) * (len(block) - j))
                rows.append(i)
                cols.append(j)
                det, scale = self.reduce(det * column[i]), self.neg(self.inverse(column[i]))
                for k in range(j + 1, len(block)):
                    if c := self.reduce(block[k][i] * scale):
                        block[k] = [self.reduce(a + c * b) for a, b in zip(block[k], column)]
        return rows, cols, det

    def remainder(self, f: Vector, m: Vector) -> Vector:
        """f mod the monic m, as deg m coefficients. Those of f need not be reduced."""
        degree = len(m) - 1
        self.spend(8 * (len(f) + degree))
        if len(f) <= degree:
            return [self.reduce(c) for c in f] + [0] * (degree - len(f))
        size, extra = degree * self.wide, len(f) - degree
        x_to_degree, mask = join([self.neg(c) for c in m[:-1]], self.wide), (1 << size) - 1
        window = join(f[extra:], self.wide)
        for c in reversed(f[:extra]):
            window = (window << self.wide) + c
            window = (window & mask) + self.reduce(window >> size) * x_to_degree
        return [self.reduce(c) for c in split(window, self.wide, degree)]

    def multiply(self, f: Vector, g: Vector, m: Vector) -> Vector:
        """f g mod m."""
        return self.remainder(split(join(f, self.wide) * join(g, self.wide), self.wide, len(f) + len(g) - 1), m)

    def power(self, f: Vector, exponent: int, m: Vector) -> Vector:
        """f^exponent mod m, for an exponent of at least 1."""
        result = f = self.remainder(f, m)
        for bit in f"{exponent:b}"[1:]:
            result = self.multiply(result, result, m)
            if bit == "1":
                result = self.multiply(result, f, m)
        return result

    def coprime(self, f: Vector, m: Vector) -> bool:
        while any(f):
            f = f[:max(i for i, c in enumerate(f) if c) + 1]
            scale = self.inverse(f[-1])
            f = [self.reduce(c * scale) for c in f]
            f, m = self.remainder(m, f), f
        return len(m) == 1

    def irreducible(self, m: Vector) -> bool:
        """Ben-Or: m shares no factor with x^(q^k) - x for any k up to half its degree. The gcds are batched."""
        half, frobenius, batch = (len(m) - 1) // 2, [0, 1], [1]
        for k in range(1, half + 1):
            frobenius = self.power(frobenius, self.q, m)
            batch = self.multiply(batch, [frobenius[0], frobenius[1] + self.p - 1] + frobenius[2:], m)
            if (k & (k - 1) == 0 or k == half) and not self.coprime(batch, m):
                return False
        return True


@dataclass
class Operator:
    """A product of sparse matrices, of which the first is applied first. All but a lone one are square."""
    field: Field
    n: int  # rows
    factors: list[Sparse]

    def __call__(self, block: Block) -> Block:
        for factor in self.factors:
            self.field.spend(2 * (len(factor) + self.n) * len(block))
            sums = [[0] * self.n for _ in block]
            for x, y in zip(block, sums):
                for i, j, a in factor:
                    y[i] += a * x[j]
            block = [list(map(self.field.reduce, y)) for y in sums]
        return block

    def transposed(self) -> Operator:
        return Operator(self.field, self.n, [[(j, i, a) for i, j, a in factor] for factor in self.factors[::-1]])

    def krylov(self, block: Block, d: int) -> list[Block]:
        """V, B V, ..., B^d V."""
        self.field.spend(0, (d + 1) * self.n * len(block))
        blocks = [block]
        for _ in range(d):
            blocks.append(self(blocks[-1]))
        return blocks


Pivots = tuple[list[int], list[int], Vector]  # rows, cols, D


def then_the_rest(indices: list[int], n: int) -> list[int]:
    return indices + sorted(set(range(n)) - set(indices))


class Checker:
    """Sections 4.2 to 9: the certificates, in one field."""

    def __init__(self, transcript: Transcript, statement: dict[str, Any], field: Field) -> None:
        self.t, self.statement, self.f = transcript, statement, field
        self.scheme: str = statement["scheme"]
        self.security: int = statement["security"]

    def width(self, k: int) -> int:
        return least(lambda rho: k << self.security <= self.f.q ** rho)

    def vector(self, label: str, n: int) -> Vector:
        return self.f.unpack(self.t.receive(label, self.f.packed_size(n)), n)

    def receive(self, label: str, rows: int, cols: int) -> Block:
        return columns(self.vector(label, rows * cols), cols)

    def draw(self, label: str, rows: int, cols: int) -> Block:
        return columns(self.f.sample(self.t.challenge(label), rows * cols), cols)

    def modulus(self, rho: int, avoid: Vector) -> Vector:
        """Section 4.3."""
        stream = self.t.challenge("m")
        while True:
            m = self.f.sample(stream, rho) + [1]
            if self.f.irreducible(m) and any(self.f.remainder(avoid, m)):
                return m

    def horner(self, b: Callable[[Block], Block], m: Vector, y: Block, r: Vector, v: Block) -> list[Block]:
        """Section 4.4: G[0] to G[rho]."""
        self.f.spend(0, len(m) * sum(map(len, y)))
        g = [y]
        for mk, rk in zip(m[-2::-1], r[::-1]):
            g.append([[self.f.reduce(a + mk * c + rk * e) for a, c, e in zip(*three)] for three in zip(b(g[-1]), y, v)])
        return g[::-1]

    def projections(self, n: int, widths: list[int]) -> list[Block]:
        """Section 5: U and V."""
        self.f.spend(0, n * max(widths))
        seeds = [self.t.number(label) for label in "UV"]
        return [columns(self.f.sample(seeded(label, seed), n * s) if seed else [1] * (n * s), s)
                for label, seed, s in zip("UV", seeds, widths)]

    def preconditioner(self, n: int) -> tuple[Operator, int]:
        """Section 5: Gamma and its determinant."""
        f, count = self.f, self.t.number("layers", 0, 64)
        stream, layers, det = seeded("Gamma", self.t.number("Gamma")), [], 1
        f.spend(8 * count * n, 2 * count * n)
        for layer in range(count):
            pi = list(range(n))
            for i in range(n - 1 if layer else 0, 0, -1):
                j = stream.integer(8) % (i + 1)
                pi[i], pi[j] = pi[j], pi[i]
            tau = f.sample(stream, n) if f.p < 1 << 24 else [stream.integer(3) for _ in range(n)]
            beside = [f.p - 1] * (n - 1) + [f.reduce(1 + f.neg(f.product(tau)))]
            layers.append([(i, pi[i], tau[i]) for i in range(n)] + [(i, pi[(i + 1) % n], beside[i]) for i in range(n)])
            det *= sign(pi)
        return Operator(f, n, layers), det % f.p

    # Section 7.

    def divisor(self, b: Callable[[Block], Block], n: int, h: Vector) -> list[Block]:
        """Returns G[0] to G[rho]."""
        f, (u, v) = self.f, self.projections(n, [1, 1])
        phi, psi = self.vector("phi", len(h) - 1), self.vector("psi", len(h) - 1)
        rho = self.width(8 * n)
        m = self.modulus(rho, h)
        g = self.horner(b, m, self.receive("y", n, 1), [0] * rho, v)
        require(g[0] == v, "y does not solve m(B) y = v")
        phi_p = f.multiply(f.remainder(phi, m), [f.inner(u, block)[0][0] for block in g[1:]], m)
        difference = [f.reduce(a + f.neg(c)) for a, c in zip(f.remainder(psi, m), phi_p)]
        require(f.multiply(f.remainder(h, m), difference, m) == f.remainder([1], m), "H does not generate the sequence")
        return g

    def pivots(self, r: int, n1: int, n2: int) -> Pivots:
        places = []
        for label, n in ("rows", n1), ("cols", n2):
            data = self.t.receive(label, 4 * r)
            places.append([int.from_bytes(data[at:at + 4], "little") for at in range(0, 4 * r, 4)])
            require(len({i for i in places[-1] if i < n}) == r, "a pivot is repeated or outside the matrix")
        d = self.vector("D", r)
        require(all(d), "a pivot is zero")
        return places[0], places[1], d

    def form(self, a: Operator, pivots: Pivots, core_left: Block, core_right: Block, target: Block) -> None:
        f, (rows, cols, d), rho = self.f, pivots, len(target)
        r = len(d)
        f.spend(0, rho * (r + max(len(core_left[0]), len(core_right[0]))))
        left = dict(zip(then_the_rest(rows, r + len(core_left[0]))[r:], transpose(core_left)))
        right = dict(zip(then_the_rest(cols, r + len(core_right[0]))[r:], transpose(core_right)))
        firsts, seconds = [[0] * rho], [[0] * rho]  # the factors of each C[k], after a zero that fixes the shape
        for k in reversed(range(r)):
            sums, [drawn] = self.vector("sums", 2 * rho), self.draw("pivot", 2 * rho, 1)
            right[cols[k]], left[rows[k]] = drawn[:rho], drawn[rho:]
            both = [f.reduce(x + y) for x, y in zip(sums, drawn)]
            firsts.append([f.reduce(d[k] * x) for x in both[rho:]])
            seconds.append(both[:rho])
        lam, phi = ([[side[i][c] for i in range(len(side))] for c in range(rho)] for side in (left, right))
        taken = f.inner(transpose(firsts), transpose(seconds))
        expected = [[f.reduce(x + y) for x, y in zip(*pair)] for pair in zip(target, taken)]
        require(f.inner(lam, a(phi)) == expected, "the pivots or their core are wrong")

    def complete(self, a: Operator, n2: int, pivots: Pivots) -> None:
        r, rho = len(pivots[2]), self.width(2)
        lam, phi = self.draw("Lambda", a.n - r, rho), self.draw("Phi", n2 - r, rho)
        self.form(a, pivots, lam, phi, [[0] * rho] * rho)

    def hybrid(self, a: Operator, r: int) -> int:
        f, c = self.f, a.n - r
        pivots = rows, cols, d = self.pivots(r, a.n, a.n)
        delta = f.product(d + [sign(then_the_rest(side, a.n)) % f.p for side in (rows, cols)])
        if c == 0:
            self.complete(a, a.n, pivots)
            return delta
        gamma, det_gamma = self.preconditioner(c)
        h = self.vector("H", c) + [1]
        w: Block = []

        def core(block: Block) -> Block:
            w.append(self.vector("Sg", c))
            return w[-1:]

        g = self.divisor(lambda block: gamma(core(block) if r else a(block)), c, h)
        if r:
            lam = self.draw("Lambda", c, len(w))
            self.form(a, pivots, lam, [block[0] for block in g[:0:-1]], f.inner(lam, w))
        return f.product([delta, det_gamma, f.p - 1 if c % 2 else 1, h[0]])

    # Section 8. Terms are stacked into one block, so term i is its s1 rows from i*s1, where s1 = len(u).

    def terms(self, b: Operator, u: Block, v: Block, count: int) -> Block:
        s = self.receive("S", count * len(u), len(v))
        self.sequence(b, u, v, s)
        return s

    def pad(self, s: Block, rows: int) -> Block:
        return [old + new for old, new in zip(s, self.receive("S", rows - len(s[0]), len(s)))]

    def sequence(self, b: Operator, u: Block, v: Block, s: Block) -> None:
        count = len(s[0]) // len(u)
        if self.scheme == "compact":
            self.compact(b, u, v, s, count)
        elif self.scheme in ("log", "log-single"):
            self.logarithmic(b, u, v, s, count)
        else:
            strides: list[int] = []
            for _ in range(self.statement.get("levels", 1)):
                strides.append(self.t.number("stride", 1, count // math.prod(strides)))
            k = math.prod(strides)
            j = -(-count // k)
            self.runs(b, u, v, self.pad(s, j * k * len(u)), j, strides)

    def compact(self, b: Operator, u: Block, v: Block, s: Block, count: int) -> None:
        f, z = self.f, self.receive("Z", b.n, len(v))
        m = self.modulus(self.width(2 * (b.n + count)), [1])
        g = self.horner(b, m, self.receive("Y", b.n, len(v)), f.power([0, 1], count, m), v)
        require(g[0] == z, "Y does not lead to Z")
        p = [f.inner(u, block) for block in g[1:]]
        require(all([term[j][i] for term in p] == f.remainder(s[j][i::len(u)][::-1], m)
                    for i in range(len(u)) for j in range(len(v))), "the terms do not match Y")

    def runs(self, b: Operator, u: Block, v: Block, s: Block, count: int, strides: list[int]) -> Block:
        f, bt, k, rho = self.f, b.transposed(), math.prod(strides), self.width(1)
        w = [v] + [self.receive("W", b.n, len(v)) for _ in range(count)]
        x, r = self.draw("X", b.n, rho), self.draw("R", k * len(u), rho)
        t: Block = []
        if len(strides) > 1:
            z = self.runs(bt, [], x, [], strides[0], strides[1:])
            if u:
                t, psi, inner_terms = self.delegate(b.n, r)
                self.runs(b, u, psi, inner_terms, strides[0], strides[1:])
        else:
            z = self.space(bt, x, k)[-1]
            if u:
                t = f.times([column for block in self.space(bt, u, k - 1) for column in block], r)
        for j in range(count):
            require(f.inner(x, w[j + 1]) == f.inner(z, w[j]), "a checkpoint is wrong")
            require(not u or f.inner(r, rows_of(s, j * k * len(u), k * len(u))) == f.inner(t, w[j]),
                    "terms do not match their checkpoint")
        return w[-1]

    def space(self, b: Operator, v: Block, d: int) -> list[Block]:
        if self.scheme == "checkpoint":
            return b.krylov(v, d)
        blocks = [v] + [self.receive("space", b.n, len(v)) for _ in range(d)]
        y = self.draw("Y", b.n, self.width(1))
        bty = b.transposed()(y)
        require(all(self.f.inner(bty, blocks[i]) == self.f.inner(y, blocks[i + 1]) for i in range(d)),
                "a Krylov space is wrong")
        return blocks

    def delegate(self, n: int, r: Block) -> tuple[Block, Block, Block]:
        """Returns T, Psi and the terms that the caller must check."""
        t, psi = self.receive("T", n, len(r)), self.draw("Psi", n, len(r))
        s = self.receive("S", len(r[0]), len(r))
        require(self.f.inner(r, s) == self.f.inner(t, psi), "the combination T is wrong")
        return t, psi, s

    def power(self, b: Operator, v: Block, d: int) -> Block:
        return self.halving(b, v, d) if self.scheme == "log" else self.single(b, v, d, max(d - 1, 0).bit_length())[0]

    def halving(self, b: Operator, v: Block, d: int) -> Block:
        if d <= 1:
            return b(v) if d else v
        middle, z = (self.receive("Z", b.n, len(v)) for _ in range(2))
        w, inner = self.draw("W", b.n, self.width(1)), self.f.inner
        y = self.halving(b.transposed(), w, d // 2)
        require(inner(w, middle) == inner(y, v), "a half power is wrong")
        require(inner(w, z) == inner(y, b(middle) if d % 2 else middle), "a power does not follow from its half")
        return z

    def single(self, b: Operator, v: Block, d: int, e: int) -> tuple[Block, Block]:
        if e == 0:
            return b(v) if d else v, b(v)
        h = 1 << (e - 1)
        middle, z, end = (self.receive("Z", b.n, len(v)) for _ in range(3))
        w, inner = self.draw("W", b.n, self.width(1)), self.f.inner
        y, y_half = self.single(b.transposed(), w, d - h if d > h else d, e - 1)
        require(inner(w, middle) == inner(y_half, v), "a power of two is wrong")
        require(inner(w, end) == inner(y_half, middle), "a power of two does not follow from its half")
        require(inner(w, z) == inner(y, middle if d > h else v), "a power does not follow from the powers of two")
        return z, end

    def logarithmic(self, b: Operator, u: Block, v: Block, s: Block, count: int) -> None:
        inner, s1, h = self.f.inner, len(u), count // 2
        if count <= 3:
            require(all(inner(u, block) == rows_of(s, i * s1, s1) for i, block in enumerate(b.krylov(v, count - 1))),
                    "one of the first terms is wrong")
            return
        s, w = self.pad(s, (2 * h + 1) * s1), self.receive("W", b.n, len(v))
        x = self.draw("X", b.n, self.width(1))
        require(inner(x, w) == inner(self.power(b.transposed(), x, h), v), "the middle checkpoint is wrong")
        r = self.draw("R", (h + 1) * s1, self.width(1))
        t, psi, inner_terms = self.delegate(b.n, r)
        self.sequence(b, u, psi, inner_terms)
        for first, start in (0, v), (h, w):
            require(inner(r, rows_of(s, first * s1, (h + 1) * s1)) == inner(t, start), "half of the terms is wrong")

    # Section 9.

    def det(self, a: Operator, value: int) -> None:
        if a.n == 0:
            det = 1
        elif value == 0:
            x, det = self.vector("kernel", a.n), 0
            require(any(x) and not any(a([x])[0]), "the kernel vector is zero, or not in the kernel")
        elif self.scheme in PAPER:
            det = self.det_from_terms(a)
        elif self.scheme == "hybrid":
            det = self.hybrid(a, self.t.number("r", 0, a.n))
        else:
            det = self.hybrid(a, a.n if self.scheme == "elimination" else 0)
        require(det == value, "the determinant is not the claimed one")

    def det_from_terms(self, a: Operator) -> int:
        """Step 4 as a quotient of minors. The terms are certified, so no Hankel matrix has a rank above n."""
        f, n, (s1, s2) = self.f, a.n, self.statement["block"]
        gamma, det_gamma = self.preconditioner(n)
        u, v = self.projections(n, [s1, s2])
        length = self.t.number("length", 1, 2 * n)
        s = self.terms(Operator(f, n, a.factors + gamma.factors), u, v, length)
        for down in range(-(-n // s1), length - (n - 1) // s2):  # where Hankel(a, D) has n rows and n columns
            f.spend(0, down * s1 * (length - down + 1) * s2)
            hankel = [column for j in range(length - down + 1) for column in rows_of(s, j * s1, down * s1)]
            rows, cols, minor = f.eliminate(hankel[:-s2])
            if len(rows) == n:
                order, _, shifted = f.eliminate([[hankel[j + s2][i] for i in rows] for j in cols])
                return f.product([det_gamma, sign(order) % f.p, shifted, f.inverse(minor)]) if len(order) == n else 0
        raise Rejected("the terms do not have full rank")

    def rank(self, a: Operator, n2: int, r: int) -> None:
        self.complete(a, n2, self.pivots(r, a.n, n2))

    def lower(self, a: Operator, h: Vector) -> None:
        f, d = self.f, len(h) - 1
        require(d <= a.n, "the degree is too high for the nonempty part")
        if d and self.scheme in PAPER:
            u, v = self.projections(a.n, self.statement["block"])
            s = self.terms(a, u, v, 2 * d)
            sums = [f.reduce(sum(c for column in rows_of(s, i * len(u), len(u)) for c in column)) for i in range(2 * d)]
            f.spend(0, d * d)
            require(not any(f.inner([sums[i:i + d + 1] for i in range(d)], [h])[0])
                    and len(f.eliminate([sums[i:i + d] for i in range(d)])[0]) == d, "H is not the shortest recurrence")
        elif d:
            self.divisor(a, a.n, h)

    def upper(self, a: Operator, h: Vector) -> None:
        rho = self.width(2)
        u, v = self.draw("U", a.n, rho), self.draw("V", a.n, rho)
        s = self.terms(a, u, v, len(h))
        require(not any(self.f.inner([column[i::rho] for column in s for i in range(rho)], [h])[0]),
                "H does not annihilate the matrix")

    def charpoly(self, a: Operator, h: Vector) -> None:
        f, n, z = self.f, a.n, len(h) - 1 - a.n
        require(not any(h[:z]), "H lacks a factor x")
        h, d = h[z:], self.t.number("field", 0, 64)
        if d == 0:
            self.lower(a, h)
            return
        if d > 1:
            low = self.vector("modulus", d)
            require(d * f.b <= 64 and f.irreducible(low + [1]), "the extension is not a field that the format allows")
            f = Field(f.p, low)
        require(f.q >= 2 * n, "the field is too small for challenge points")
        there = Checker(self.t, self.statement, f)
        minus_a = [(i, j, f.neg(c)) for i, j, c in a.factors[0]]
        for point in there.draw("points", least(lambda t: n ** t << self.security <= f.q ** t), 1)[0]:
            value = f.remainder(h, [f.neg(point), 1])[0]
            there.det(Operator(f, n, [minus_a + [(i, i, point) for i in range(n)]]), value)

    def power_claim(self, a: Operator, v: Block, d: int, z: Block) -> None:
        if self.scheme in ("log", "log-single"):
            require(self.power(a, v, d) == z, "the power is not the claimed one")
        else:
            u = self.draw("U", a.n, self.width(1))
            last = rows_of(self.terms(a, u, v, d + 1), d * len(u), len(u))
            require(last == self.f.inner(u, z), "the power does not match the last term")


def least(holds: Callable[[int], object]) -> int:
    n = 1
    while not holds(n):
        n += 1
    return n


def columns(elements: Vector, count: int) -> Block:
    """The block of count columns whose elements are given row by row."""
    return [elements[j::count] for j in range(count)]


def height(v: Fraction) -> int:
    return v.numerator.bit_length() + (v.denominator.bit_length() if v.denominator > 1 else 0)


# Sections 2.1, 6 and 10: the statement.

def read_file(data: bytes) -> dict[str, Any]:
    """Section 2: a proof whose keys, types and ranges are right, but for the statement's value."""
    r = Reader(data, "the file")
    major, size = r.head()
    require(major == 5 and 0 < size < 24 and r.take(7) == encode("wproof"), "the file is not a proof")
    major, version = r.head()
    if major == 0 and version > 1:
        raise NoVerdict("the proof is of a later version")
    r = Reader(data, "the file")
    proof: dict[str, Any] = r.cbor()
    require(r.done(), "bytes follow the proof")
    st = proof.get("statement", [])
    require(isinstance(st, dict) and all(isinstance(st.get(key), str) for key in ("claim", "scheme")),
            "the proof names no claim or no scheme")
    claim, scheme = st["claim"], st["scheme"]
    if scheme not in SCHEMES.get(claim, ()):
        raise NoVerdict("the claim or its scheme is unknown")
    require(encode(proof) == data and proof["wproof"] == 1, "the file is not in the one encoding of a proof")
    require(set(proof) - {"matrix-bytes"} == {"wproof", "statement", "transcript"}
            and isinstance(proof.get("matrix-bytes", b""), bytes), "the proof has a wrong key")

    def number(low: int, high: int) -> Callable[[Any], bool]:
        return lambda item: isinstance(item, int) and low <= item <= high

    def binary(item: Any) -> bool:
        return isinstance(item, bytes)

    rules = {"rows": number(0, 2 ** 31 - 1), "cols": number(0, 2 ** 31 - 1), "nonzeros": number(0, 2 ** 64),
             "digest": lambda item: binary(item) and len(item) == 64, "security": number(1, 256)}
    if claim == "power":
        rules.update(exponent=number(0, 2 ** 62), right=binary)
    if claim == "sequence":
        rules.update(terms=number(0, 2 ** 62), left=binary, right=binary)
    if "modulus" in st or "right" in rules:
        rules["modulus"] = lambda item: isinstance(item, str) and bool(re.fullmatch("[1-9][0-9]*", item))
    if scheme == "levels":
        rules["levels"] = number(1, 32)
    if scheme in PAPER and "right" not in rules:
        rules["block"] = lambda item: isinstance(item, list) and len(item) == 2 and all(map(number(1, 128), item))
    require(set(st) == {"claim", "scheme", "value", *rules}, "the statement lacks a key, or has one too many")
    for key, rule in rules.items():
        require(rule(st[key]), f"the statement's {key} is malformed or out of range")
    require(st["security"] >= MIN_SECURITY, f"the proof has fewer than {MIN_SECURITY} bits of security")
    require(claim == "rank" or st["rows"] == st["cols"], "the matrix is not square")

    sections = proof["transcript"]
    require(isinstance(sections, list) and all(isinstance(s, list) and list(map(type, s)) == [str, bytes] and s[1]
                                               for s in sections), "a section is malformed or empty")
    require(all(a[0] != b[0] for a, b in zip(sections, sections[1:])), "a section is split")
    return proof


def read_number(text: Any) -> Fraction:
    require(isinstance(text, str) and re.fullmatch("0|-?[1-9][0-9]*(/[1-9][0-9]*)?", text), "a number is misspelled")
    Work.spend(len(text) ** 2 // 1000)
    top, _, bottom = text.partition("/")
    value = Fraction(int(top), int(bottom or 1))
    require(not bottom or value.denominator == int(bottom) > 1, "a fraction is not in lowest terms")
    return value


def kept_indices(matrix: Matrix, vectors: Iterable[Matrix] = ()) -> set[int]:
    """Section 6, for the claims other than det and rank."""
    kept = {k for i, j, _ in matrix.entries for k in (i, j)} | {i for block in vectors for i, _, _ in block.entries}
    spare = min(set(range(len(kept) + 1)) - kept)
    return kept | {spare} if spare < matrix.rows else kept


def check_block_claim(t: Transcript, st: dict[str, Any], matrix: Matrix, f: Field) -> list[str]:
    """Section 9.5. Returns the value's numbers, row by row."""
    vectors = [Matrix.decode(st[key]) for key in ("left", "right") if key in st]
    require(all(block.rows == matrix.rows and block.cols for block in vectors), "the vectors have the wrong shape")
    require(isinstance(st["value"], bytes), "the value is not a packed block")
    rows, cols = st["terms"] * vectors[0].cols if "terms" in st else matrix.rows, vectors[-1].cols
    flat = f.unpack(st["value"], rows * cols)
    f.spend(0, max(block.cols for block in vectors))
    kept, value = kept_indices(matrix, vectors), columns(flat, cols)
    a = Operator(f, len(kept), [f.sparse(matrix.part(kept, kept))])
    blocks, checker = [f.dense(block.part(kept, range(block.cols))) for block in vectors], Checker(t, st, f)
    if a.n == 0 or rows == 0:
        require(not any(flat), "the terms of an empty matrix are zero")
    elif "terms" in st:
        checker.sequence(a, blocks[0], blocks[1], value)
    else:
        require(all(at // cols in kept for at, c in enumerate(flat) if c), "the power is not zero in an empty row")
        checker.power_claim(a, blocks[0], st["exponent"], [[column[i] for i in sorted(kept)] for column in value])
    return [str(c) for c in flat]


def check_number_claim(t: Transcript, st: dict[str, Any], matrix: Matrix, p: int) -> list[str]:
    """Sections 9.1 to 9.4, and 10. Returns the value's numbers, which are known by then to be plain decimals."""
    claim, n = st["claim"], matrix.rows
    texts: list[str] = [st["value"]] if claim in ("det", "rank") else st["value"]
    require(isinstance(texts, list), "the value is not a polynomial")
    value, degree = [read_number(text) for text in texts], len(texts) - 1
    rows, cols = {i for i, _, _ in matrix.entries}, {j for _, j, _ in matrix.entries}
    has_empty_line = min(len(rows), len(cols)) < n
    if claim == "det":
        require(value == [0] or not has_empty_line, "the matrix has an empty row or column, so its determinant is 0")
    elif claim != "rank":
        require(value[-1:] == [1], "the polynomial is not monic")
        require((min(1, n) if claim == "minpoly" else n) <= degree <= n, "the polynomial has an impossible degree")
        rows = cols = kept_indices(matrix)
    bound = min(n, matrix.cols) + 1 if claim == "rank" else p
    require(not bound or all(v.denominator == 1 and 0 <= v < bound for v in value), "the value is out of range")
    part = matrix.part(rows, cols)

    def at(prime: int, step: str) -> None:
        """Checks the claim modulo a prime: the whole of it, or only its lower or its upper bound."""
        f = Field(prime)
        checker, a, h = Checker(t, st, f), Operator(f, part.rows, [f.sparse(part)]), [f.image(v) for v in value]
        if claim == "det" and not has_empty_line:
            checker.det(a, h[0])
        elif claim == "rank":
            checker.rank(a, part.cols, t.number("r", 0, int(value[0])) if step == "upper" else int(value[0]))
        elif claim == "charpoly":
            checker.charpoly(a, h)
        elif claim == "minpoly":
            if step != "upper":
                checker.lower(a, h)
            if step == "upper" or (step == "whole" and degree < a.n):
                checker.upper(a, h)

    if p:
        at(p, "whole")
        return texts
    if claim in ("rank", "minpoly"):
        own = t.number("prime")
        require(is_prime(own), "the prover's prime is not a prime")
        at(own, "lower")
        if (claim == "rank" and value[0] == min(part.rows, part.cols)) or (claim == "minpoly" and n == 0):
            return texts
    entries = [v for _, _, v in part.entries]
    b = sum(map(height, entries)) * (degree if claim == "minpoly" else 1) + sum(map(height, value)) + 64
    if b >> 58:
        raise NoVerdict("the numbers are too large for challenge primes")
    denominators, stream = {v.denominator for v in entries + value}, t.challenge("primes")
    for _ in range(least(lambda k: b ** k << st["security"] <= 1 << 61 * k)):
        prime = 0
        while not (is_prime(prime) and all(d % prime for d in denominators)):
            prime = stream.integer(8) % (1 << 61) + (1 << 61)
        at(prime, "upper")
    return texts


def check(data: bytes) -> dict[str, str]:
    """Returns what a proof proves, or raises Rejected or NoVerdict."""
    Work.left = MAX_WORK
    proof = read_file(data)
    st, p = proof["statement"], 0  # 0 for an exact claim
    if "modulus" in st:
        if len(st["modulus"]) > MAX_MODULUS or (p := int(st["modulus"])) >> MAX_MODULUS:
            raise NoVerdict(f"the modulus has more than {MAX_MODULUS} bits")
        require(is_prime(p), "the modulus is not a prime")
    if "matrix-bytes" not in proof:
        raise NoVerdict("the proof is detached from its matrix")
    require(blake(proof["matrix-bytes"]) == st["digest"], "the matrix does not have the statement's digest")
    matrix = Matrix.decode(proof["matrix-bytes"])
    require((matrix.rows, matrix.cols, len(matrix.entries)) == (st["rows"], st["cols"], st["nonzeros"]),
            "the statement misstates the size of the matrix")

    t = Transcript(b"wproof 1", proof["transcript"])
    t.absorb("statement", encode(st))
    value = check_block_claim(t, st, matrix, Field(p)) if p and "right" in st else check_number_claim(t, st, matrix, p)
    require(t.challenge("seal").take(32) == t.receive("seal", 32), "the seal does not match")
    require(not t.sections, "the proof goes on after its seal")

    facts = {"claim": st["claim"], "modulus": str(p or "none (exact)"), "matrix": f"{matrix.rows} x {matrix.cols}",
             "digest": st["digest"].hex()}
    facts.update({key: str(st[key]) for key in ("exponent", "terms", "scheme", "security") if key in st})
    facts.update({f"{key}-digest": blake(st[key]).hex() for key in ("left", "right") if key in st})
    return {**facts, "value": " ".join(value)}


def main(arguments: list[str]) -> int:
    if len(arguments) != 1 or arguments[0] in ("-h", "--help"):
        print(__doc__, file=sys.stderr)
        return 2
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)  # read_number pays for its digits
    try:
        with open(arguments[0], "rb") as file:
            data = file.read(MAX_FILE + 1)
        if len(data) > MAX_FILE:
            raise NoVerdict("the file is too large for this checker")
        facts = check(data)
        print("PROVEN", *(f"{key}: {text}" for key, text in facts.items()), sep="\n", flush=True)
        return 0
    except Rejected as reason:
        print(f"REJECTED: {reason}", file=sys.stderr)
        return 1
    except NoVerdict as reason:
        print(f"NO VERDICT: {reason}", file=sys.stderr)
    except OSError as error:
        print(f"NO VERDICT: {error.strerror}", file=sys.stderr)
    except (Exception, KeyboardInterrupt) as error:  # left to Python, these would exit 1, which means rejected
        print(f"NO VERDICT: stopped by {type(error).__name__}", file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

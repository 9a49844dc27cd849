#!/usr/bin/env python3
"""A second checker of wproof proofs, written from PROOF_FORMAT.md alone. Section numbers refer to that page.

usage: python3 check.py [FLAGS] [PROOF [MATRIX]]

MATRIX is a Matrix Market or SMS file, plain or compressed with gzip, bzip2 or xz. The proof must be about it.
The name - is standard input, and so is a missing PROOF. These flags reject the proof of any other claim:

  --claim C            det, rank, kernel, minpoly, charpoly, power, sequence, signature or smith
  --mod P, --exact     modulo this prime, such as 2^61-1, or modulo none
  --field F            over this field, such as 4, 2^8 or 2:x^8+x^4+x^3+x+1. It takes the place of --mod.
  --digest HEX         the digest of the matrix
  --expect VALUE       the value, as wproof check --value prints it, or @FILE. It implies --claim det
                       unless --claim is given, and --exact unless --mod is.
  --basis FILE         the reduced basis of a kernel, as the columns of a matrix. It implies --claim kernel,
                       and --exact unless --mod is given.
  --exponent D, --terms N, --left FILE, --right FILE    the inputs of a power or a sequence
  --shift S            the number about which a signature counts. With --expect it is 0 unless it is given.
                       A signature's --expect may also be psd, pd, nsd or nd, which imply --claim signature.
  --min-security BITS  the least security to accept; 128 by default

--max-work N allows N times the usual time and memory. Exit 0: proven. Exit 1: rejected. Exit 2: no verdict.
"""

from __future__ import annotations

import decimal
import getopt
import hashlib
import json
import math
import re
import secrets
import sys
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from importlib import import_module
from operator import mul
from typing import Any, Callable, Iterable, Sequence, Union

MAX_FILE = 1 << 30  # bytes, unpacked
MAX_MODULUS = 1024  # bits

PAPER = ("checkpoint", "dense", "levels", "log", "log-single")
KRYLOV = ("compact",) + PAPER
SCHEMES = {"det": ("elimination", "hybrid") + KRYLOV, "rank": ("elimination", "span"), "kernel": ("span",),
           "solve": ("span",),
           "minpoly": KRYLOV, "charpoly": ("elimination", "hybrid") + KRYLOV, "power": KRYLOV, "sequence": KRYLOV,
           "signature": ("elimination", "hybrid", "compact"), "smith": ("hybrid",)}
DEFINITE = {"psd": [1], "pd": [1, 2], "nsd": [0], "nd": [0, 2]}  # the counts of a signature that each makes zero
NODES = ("list", "identity", "ones", "toeplitz", "hankel", "transpose", "sum", "stack", "product", "kronecker")

Rational = Union[int, Fraction]
Vector = list[int]  # of field elements; also a polynomial, from degree 0
Block = list[Vector]  # a list of COLUMNS
Statement = dict[str, Any]


class Rejected(Exception):
    """A rule fails."""


class NoVerdict(Exception):
    """The proof is beyond this checker."""


def require(holds: object, reason: str) -> None:
    if not holds:
        raise Rejected(reason)


def need(holds: object, reason: str) -> None:
    if not holds:
        raise NoVerdict(reason)


class Work:
    """Section 12: refuses a cost before it is incurred."""
    left = 0  # products of words, roughly
    largest = 0  # words in any one block

    @classmethod
    def allow(cls, size: int, factor: int) -> None:
        cls.left, cls.largest = factor * (2 ** 31 + 10_000 * size), factor * (2 ** 24 + 100 * size)

    @classmethod
    def spend(cls, products: int, block: int = 0) -> None:
        cls.left -= products
        need(cls.left >= 0 and block <= cls.largest, "the check would cost too much; --max-work allows more")


def least(holds: Callable[[int], object]) -> int:
    n = 1
    while not holds(n):
        n += 1
    return n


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


def uvarint(n: int) -> bytes:
    return bytes([n]) if n < 128 else bytes([128 + n % 128]) + uvarint(n >> 7)


def chunks(items: Any, size: int) -> list[Any]:
    return [items[at:at + size] for at in range(0, len(items), size)]


def integers(data: bytes, size: int) -> list[int]:
    """Reads little-endian integers of size bytes each."""
    return list(data) if size == 1 else [int.from_bytes(chunk, "little") for chunk in chunks(data, size)]


class Reader:
    def __init__(self, data: bytes, name: str) -> None:
        self.data, self.name, self.at = data, name, 0

    def done(self) -> bool:
        return self.at == len(self.data)

    def take(self, size: int) -> bytes:
        if size > len(self.data) - self.at:
            raise Rejected(f"{self.name} is cut short")
        self.at += size
        return self.data[self.at - size:self.at]

    def uvarint(self) -> int:
        n = 0
        for shift in range(0, 70, 7):
            byte = self.take(1)[0]
            n |= (byte & 127) << shift
            if byte < 128 and (byte or not shift) and n < 1 << 64:
                return n
            require(byte >= 128, "a uvarint is too large, or not in its shortest form")
        raise Rejected("a uvarint is too long")

    def head(self) -> tuple[int, int]:
        major, n = divmod(self.take(1)[0], 32)
        require(n < 28, "the file is not CBOR of definite lengths")
        return major, n if n < 24 else int.from_bytes(self.take(1 << (n - 24)), "big")

    def cbor(self, depth: int = 0) -> Any:
        """Decodes leniently, as a later claim may use any type. What no proof has becomes None."""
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
        return n if major == 0 else n == 21 if major == 7 and n in (20, 21) else None


def encode(item: Any) -> bytes:
    """The deterministic CBOR of an item."""
    def head(major: int, n: int) -> bytes:
        if n < 24:
            return bytes([32 * major + n])
        k = next(k for k in range(4) if n < 256 ** (1 << k))
        return bytes([32 * major + 24 + k]) + n.to_bytes(1 << k, "big")

    require(item is not None, "the file holds a CBOR type that no proof has")
    if isinstance(item, bool):
        return head(7, 20 + item)
    if isinstance(item, int):
        return head(0, item)
    if isinstance(item, bytes):
        return head(2, len(item)) + item
    if isinstance(item, str):
        return head(3, len(item.encode())) + item.encode()
    if isinstance(item, list):
        return head(4, len(item)) + b"".join(map(encode, item))
    return head(5, len(item)) + b"".join(encode(key) + encode(item[key]) for key in sorted(item, key=encode))


def height(v: Rational) -> int:
    return v.numerator.bit_length() + (v.denominator.bit_length() if v.denominator > 1 else 0)


@dataclass
class Matrix:
    """A list of entries, or a node of an expression."""
    rows: int
    cols: int
    entries: list[tuple[int, int, Rational]]
    kind: str = "list"
    parts: Sequence[Matrix] = ()

    def nodes(self) -> list[Matrix]:
        return [self] + [node for part in self.parts for node in part.nodes()]

    def stored(self) -> list[Rational]:
        return [v for node in self.nodes() for _, _, v in node.entries]

    def weight(self) -> int:
        """Section 10.1."""
        own = {"ones": max(self.rows, self.cols).bit_length(), "sum": 1, "stack": 1}.get(self.kind, 0)
        return own + sum(height(v) for _, _, v in self.entries) + sum(part.weight() for part in self.parts)

    def describe(self) -> str:
        inside = ", ".join(part.describe() for part in self.parts)
        return f"{self.rows} x {self.cols} {self.kind}" + (f"({inside})" if inside else "")

    def select(self, rows: Iterable[int], cols: Iterable[int]) -> Matrix:
        """Keeps and renumbers the given rows and columns, which must hold every entry of those rows."""
        if self.kind != "list":
            return self  # an expression is always kept whole
        down, across = ({old: new for new, old in enumerate(kept)} for kept in (rows, cols))
        return Matrix(len(down), len(across), [(down[i], across[j], v) for i, j, v in self.entries if i in down])


def decode_list(r: Reader) -> Matrix:
    """Section 2.2."""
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
        a = -a if code & 2 else a
        matrix.entries.append((row, col, Fraction(a, b) if b > 1 else a))
    return matrix


def encode_list(matrix: Matrix) -> bytes:
    """Section 2.2, for the reader's own files. The entries must be nonzero and in order."""
    data, row, following = bytearray(uvarint(matrix.rows) + uvarint(matrix.cols) + uvarint(len(matrix.entries))), 0, 0
    for i, j, v in matrix.entries:
        data += uvarint(i - row) + uvarint(j if i > row else j - following)
        row, following, a, b = i, j + 1, abs(v.numerator), v.denominator
        if b == 1 and a < 1 << 62:
            data += uvarint(4 * a - 2 * (v < 0))
        else:
            top, bottom = (n.to_bytes((n.bit_length() + 7) // 8, "big") for n in (a, b))
            data += uvarint(4 * len(top) + 2 * (v < 0) + 1) + top + uvarint(len(bottom)) + bottom
    return bytes(data)


def decode_node(r: Reader, depth: int = 1) -> Matrix:
    """Section 2.3."""
    tag = r.take(1)[0]
    require(tag < len(NODES) and depth <= 64, "an expression has an unknown node, or is too deep")
    node = Matrix(r.uvarint(), r.uvarint(), [], NODES[tag]) if tag else decode_list(r)
    require(0 < node.rows < 1 << 31 and 0 < node.cols < 1 << 31, "a node's size is out of range")
    node.parts = [decode_node(r, depth + 1) for _ in range((0, 0, 0, 1, 1, 1, 2, 2, 2, 2)[tag])]
    first, last = (node.parts[0], node.parts[-1]) if node.parts else (node, node)
    size, (r1, c1), (r2, c2) = ((m.rows, m.cols) for m in (node, first, last))
    diagonals = first.kind == "list" and (r1, c1) == (node.rows + node.cols - 1, 1)
    fits = {"identity": node.rows == node.cols, "toeplitz": diagonals, "hankel": diagonals,
            "transpose": size == (c1, r1), "sum": size == (r1, c1) == (r2, c2),
            "stack": size == (r1 + r2, c1) and c1 == c2, "product": size == (r1, c2) and c1 == r2,
            "kronecker": size == (r1 * r2, c1 * c2)}
    require(fits.get(node.kind, True), f"the sizes in a node {node.kind} do not fit")
    return node


def decode_matrix(data: bytes, version: int = 1) -> Matrix:
    r = Reader(data, "a matrix")
    if version != 2:
        matrix = decode_list(r)
    else:
        require(r.take(2) == b"\x80\x00", "the matrix of version 2 is not an expression")
        matrix = decode_node(r)
        require(matrix.kind != "list" and len(matrix.nodes()) <= 65536, "an expression is a list, or is too large")
    require(r.done(), "bytes follow a matrix")
    return matrix


class Stream:
    def __init__(self, prefix: bytes) -> None:
        self.prefix, self.count, self.unread = prefix, 0, b""

    def take(self, size: int) -> bytes:
        more = (size - len(self.unread) + 63) // 64
        data = self.unread + b"".join(blake(self.prefix + u64(self.count + i)) for i in range(more))
        self.count, self.unread = self.count + more, data[size:]
        return data[:size]

    def integers(self, size: int, count: int) -> list[int]:
        return integers(self.take(size * count), size)

    def permutation(self, n: int) -> list[int]:
        """The shuffle of section 5."""
        pi = list(range(n))
        for i, word in zip(range(n - 1, 0, -1), self.integers(8, n - 1)):
            j = word % (i + 1)
            pi[i], pi[j] = pi[j], pi[i]
        return pi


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


def columns(elements: Vector, count: int) -> Block:
    """The block of count columns whose elements are given row by row."""
    return [elements[j::count] for j in range(count)]


def rows_of(block: Block, first: int, count: int) -> Block:
    return [column[first:first + count] for column in block]


def is_zero(block: Block) -> bool:
    return not any(map(any, block))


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
    Over GF(2), reduce keeps the lowest bit of each of 64 slots, so an operator can work on 64 columns at once.
    """

    def __init__(self, p: int, low: Vector | None = None) -> None:
        self.numbers, self.root = 0, 0  # section 2.4: the order of the statement's extension, and its x in this field
        self.p, self.d, self.b = p, len(low) if low else 1, (p - 1).bit_length()
        self.q: int = p ** self.d
        self.slot = 2 * self.b + 38  # a sum has under 2^31 products, with d <= 2^6 terms in each coefficient
        self.wide = (2 * self.d - 1) * self.slot
        self.words = self.d * (self.b + 63 >> 6)
        self.x_to_d = join([-c % p for c in low or []], self.slot)
        self.reduce: Callable[[int], int] = self.reduce_in_extension if low else p.__rmod__
        if self.q == 2:
            self.reduce = join([1] * 64, self.slot).__and__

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

    def number(self, a: int) -> int:
        """The integer whose digits in base p are the coefficients of a."""
        return int(sum(c * self.p ** i for i, c in enumerate(split(a, self.slot, self.d))))

    def image(self, v: Rational) -> int:
        if self.numbers:
            require(v.denominator == 1 and 0 <= v < self.numbers, "an entry is outside the field")
            self.spend(8 * self.d * v.numerator.bit_length())
            return self.evaluate([v.numerator // self.p ** i % self.p for i in range(v.numerator.bit_length())])
        if v.denominator == 1:
            return v.numerator % self.p
        require(v.denominator % self.p, "the prime divides a denominator")
        return v.numerator * pow(v.denominator, -1, self.p) % self.p

    def evaluate(self, f: Vector) -> int:
        """f(root)."""
        result = 0
        for c in reversed(f):
            result = self.reduce(result * self.root + c)
        return result

    def dense(self, matrix: Matrix) -> Block:
        self.spend(0, (matrix.rows + 1) * matrix.cols)
        block = [[0] * matrix.rows for _ in range(matrix.cols)]
        for i, j, v in matrix.entries:
            block[j][i] = self.image(v)
        return block

    def packed_size(self, count: int) -> int:
        return (count * self.d * self.b + 7) // 8

    def unpack(self, data: bytes, count: int) -> Vector:
        require(len(data) == self.packed_size(count), "a packed block has the wrong length")
        self.spend(count, count)
        numbers = [n for eight in integers(data, self.b) for n in split(eight, self.b, 8)]
        require(max(numbers, default=0) < self.p and not any(numbers[count * self.d:]), "a packed block is malformed")
        return self.elements(numbers[:count * self.d])

    def sample(self, stream: Stream, count: int) -> Vector:
        self.spend(8 * count, count)
        numbers: Vector = []
        mask = (1 << self.b) - 1
        while missing := count * self.d - len(numbers):
            numbers += [n & mask for n in stream.integers((self.b + 7) // 8, missing) if n & mask < self.p]
        return self.elements(numbers)

    def elements(self, numbers: Vector) -> Vector:
        return numbers if self.d == 1 else [join(chunk, self.slot) for chunk in chunks(numbers, self.d)]

    def add(self, x: Vector, y: Vector) -> Vector:
        return [self.reduce(a + b) for a, b in zip(x, y)]

    def inner(self, x: Block, y: Block) -> Block:
        """The block X^T Y."""
        self.spend(len(x) * sum(map(len, y)) // (16 if self.q == 2 else 1), len(x) * len(y))
        if self.q == 2:  # each column becomes the bits of an integer
            xs, ys = ([int(b"0" + bytes(c).translate(b"01" * 128), 2) for c in block] for block in (x, y))
            return [[bin(a & b).count("1") % 2 for a in xs] for b in ys]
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

    def rank(self, block: Block) -> int:
        return len(self.eliminate(block)[0])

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
        """Euclid's algorithm."""
        f, m = f[:], m[:]
        while any(f):
            while not f[-1]:
                f.pop()
            scale = self.neg(self.inverse(f[-1]))
            while (shift := len(m) - len(f)) >= 0:
                if c := self.reduce(m.pop() * scale):
                    m[shift:] = [self.reduce(a + c * b) for a, b in zip(m[shift:], f)]
            f, m = m, f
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


def extension(p: int, m: Vector) -> Field:
    require((len(m) - 1) * (p - 1).bit_length() <= 64 and max(m) < p and m[-1] == 1 and Field(p).irreducible(m),
            "the extension is not a field that the format allows")
    return Field(p, m[:-1])


def field_of(st: Statement, p: int) -> Field:
    """GF(p), or the statement's extension of it."""
    if "polynomial" not in st:
        return Field(p)
    f = extension(p, st["polynomial"])
    f.numbers, f.root = f.q, 1 << f.slot
    return f


# Operators: all that a certificate does with a matrix is to multiply by it, or by its transpose.

@dataclass
class Operator:
    f: Field
    rows: int
    cols: int
    times: Callable[[Vector], Vector]
    transposed: Callable[[], Operator]

    def __call__(self, block: Block) -> Block:
        self.f.spend(0, max(self.rows, self.cols) * len(block))
        if self.f.q > 2 or len(block) == 1:
            return [self.times(x) for x in block]
        result = []
        for batch in chunks(block, 64):  # over GF(2), a row becomes one integer with a slot of 5 bytes for each bit
            size = 5 * len(batch)
            slots = bytearray(size * self.cols)
            for j, x in enumerate(batch):
                slots[5 * j::size] = bytes(x)
            data = b"".join(row.to_bytes(size, "little") for row in self.times(integers(bytes(slots), size)))
            result += [list(data[at::size]) for at in range(0, size, 5)]
        return result

    def __matmul__(self, other: Operator) -> Operator:
        return Operator(self.f, self.rows, other.cols, lambda x: self.times(other.times(x)),
                        lambda: other.transposed() @ self.transposed())

    def __add__(self, other: Operator) -> Operator:
        return Operator(self.f, self.rows, self.cols, lambda x: self.f.add(self.times(x), other.times(x)),
                        lambda: self.transposed() + other.transposed())

    def krylov(self, block: Block, d: int) -> list[Block]:
        """V, B V, ..., B^d V."""
        self.f.spend(0, (d + 1) * self.rows * len(block))
        blocks = [block]
        for _ in range(d):
            blocks.append(self(blocks[-1]))
        return blocks


def sparse(f: Field, rows: int, cols: int, entries: list[tuple[int, int, int]]) -> Operator:
    """Each entry is a row, a column and an element. Those at one position add up."""
    def times(x: Vector) -> Vector:
        f.spend(2 * (len(entries) + rows) + 32)
        y = [0] * rows
        for i, j, a in entries:
            y[i] += a * x[j]
        return list(map(f.reduce, y))
    return Operator(f, rows, cols, times, lambda: sparse(f, cols, rows, [(j, i, a) for i, j, a in entries]))


def pick(f: Field, n: int, indices: Sequence[int], scale: int = 1) -> Operator:
    """Takes these entries of a vector of length n, times a scale."""
    return sparse(f, len(indices), n, [(i, j, scale) for i, j in enumerate(indices)])


def stack(a: Operator, b: Operator) -> Operator:
    f, n = a.f, a.rows + b.rows
    return Operator(f, n, a.cols, lambda x: a.times(x) + b.times(x),
                    lambda: a.transposed() @ pick(f, n, range(a.rows)) + b.transposed() @ pick(f, n, range(a.rows, n)))


def hankel(f: Field, rows: int, cols: int, values: Vector) -> Operator:
    """Convolves by one product of long numbers. They are Decimals, which unlike ints multiply in time n log n."""
    def times(x: Vector) -> Vector:
        digits = len(str(max(values) * sum(x) + max(values) + max(x)))  # so no slot carries
        f.spend(4 * digits * len(values), len(values))
        a, b = (decimal.Decimal("".join(str(c).zfill(digits) for c in side)) for side in (values, x[::-1]))
        exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)
        sums = chunks(str(exact.multiply(a, b)).zfill(digits * (len(values) + cols - 1)), digits)
        return [f.reduce(int(text)) for text in sums[cols - 1:cols - 1 + rows]]
    return Operator(f, rows, cols, times, lambda: hankel(f, cols, rows, values))


def kronecker(a: Operator, b: Operator) -> Operator:
    def times(x: Vector) -> Vector:
        a.f.spend(0, min(a.cols * b.rows, a.rows * b.cols))
        steps = (a, b) if a.rows * b.cols < a.cols * b.rows else (b, a)  # the one that leaves less goes first
        grid = chunks(x, b.cols) if steps[0] is b else columns(x, b.cols)
        grid = [steps[1].times(y) for y in transpose([steps[0].times(y) for y in grid])]
        return [c for y in (transpose(grid) if steps[0] is b else grid) for c in y]
    return Operator(a.f, a.rows * b.rows, a.cols * b.cols, times, lambda: kronecker(a.transposed(), b.transposed()))


def running_sums(f: Field, n: int) -> Operator:
    """y[i] = x[i] + y[i-3], for section 7.5."""
    def times(x: Vector) -> Vector:
        y = x[:]
        for i in range(3, n):
            y[i] = f.reduce(y[i] + y[i - 3])
        return y
    return Operator(f, n, n, times, lambda: Operator(f, n, n, lambda x: times(x[::-1])[::-1],
                                                     lambda: running_sums(f, n)))


def reduced(f: Field, m: Matrix) -> Operator:
    """The image of a matrix in a field, by the table of section 2.3."""
    f.spend(64 * (m.rows + m.cols + len(m.entries)), m.rows + m.cols)
    if m.kind == "list":
        return sparse(f, m.rows, m.cols, [(i, j, f.image(v)) for i, j, v in m.entries])
    if m.kind == "identity":
        return pick(f, m.cols, range(m.cols))
    if m.kind == "ones":
        return pick(f, 1, [0] * m.rows) @ pick(f, 1, [0] * m.cols).transposed()
    if m.kind in ("toeplitz", "hankel"):
        a = hankel(f, m.rows, m.cols, f.dense(m.parts[0])[0])
        return a if m.kind == "hankel" else a @ pick(f, m.cols, range(m.cols)[::-1])
    if m.kind == "transpose":
        return reduced(f, m.parts[0]).transposed()
    a, b = (reduced(f, part) for part in m.parts)
    if m.kind in ("sum", "product"):
        return a + b if m.kind == "sum" else a @ b
    return stack(a, b) if m.kind == "stack" else kronecker(a, b)


Pivots = tuple[list[int], list[int], Vector]  # rows, cols, D


def then_the_rest(indices: list[int], n: int) -> list[int]:
    return indices + sorted(set(range(n)) - set(indices))


class Checker:
    """Sections 4.2 to 9: the certificates, in one field."""

    def __init__(self, transcript: Transcript, statement: Statement, field: Field) -> None:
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
        stream, gamma, det = seeded("Gamma", self.t.number("Gamma")), pick(f, n, range(n)), 1
        f.spend(64 * count * n, 2 * count * n)
        for layer in range(count):
            pi = stream.permutation(n) if layer else list(range(n))
            tau = f.sample(stream, n) if f.p < 1 << 24 else stream.integers(3, n)
            beside = [f.p - 1] * (n - 1) + [f.reduce(1 + f.neg(f.product(tau)))]
            gamma = sparse(f, n, n, [*zip(range(n), pi, tau), *zip(range(n), pi[1:] + pi[:1], beside)]) @ gamma
            det *= sign(pi)
        return gamma, det % f.p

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
        difference = f.add(f.remainder(psi, m), [f.neg(c) for c in phi_p])
        require(f.multiply(f.remainder(h, m), difference, m) == f.remainder([1], m), "H does not generate the sequence")
        return g

    def pivots(self, a: Operator, r: int) -> Pivots:
        rows, cols = (integers(self.t.receive(label, 4 * r), 4) for label in ("rows", "cols"))
        for indices, n in (rows, a.rows), (cols, a.cols):
            require(len({i for i in indices if i < n}) == r, "a pivot is repeated or outside the matrix")
        d = self.vector("D", r)
        require(all(d), "a pivot is zero")
        return rows, cols, d

    def form(self, a: Operator, pivots: Pivots, core_left: Block, core_right: Block, target: Block) -> None:
        f, (rows, cols, d), rho = self.f, pivots, len(target)
        f.spend(0, rho * max(a.rows, a.cols))
        left = dict(zip(then_the_rest(rows, a.rows)[len(d):], transpose(core_left)))
        right = dict(zip(then_the_rest(cols, a.cols)[len(d):], transpose(core_right)))
        firsts, seconds = [], []  # the factors of each C[k], row by row
        for k in reversed(range(len(d))):
            sums, [drawn] = self.vector("sums", 2 * rho), self.draw("pivot", 2 * rho, 1)
            right[cols[k]], left[rows[k]] = drawn[:rho], drawn[rho:]
            both = f.add(sums, drawn)
            firsts += [f.reduce(d[k] * x) for x in both[rho:]]
            seconds += both[:rho]
        lam, phi = (columns([x for i in range(len(side)) for x in side[i]], rho) for side in (left, right))
        taken = f.inner(columns(firsts, rho), columns(seconds, rho))
        require(f.inner(lam, a(phi)) == list(map(f.add, target, taken)), "the pivots or their core are wrong")

    def complete(self, a: Operator, pivots: Pivots) -> None:
        r, rho = len(pivots[2]), self.width(2)
        lam, phi = self.draw("Lambda", a.rows - r, rho), self.draw("Phi", a.cols - r, rho)
        self.form(a, pivots, lam, phi, [[0] * rho] * rho)

    def hybrid(self, a: Operator, r: int) -> int:
        f, c = self.f, a.rows - r
        pivots = rows, cols, d = self.pivots(a, r)
        delta = f.product(d + [sign(then_the_rest(side, a.rows)) % f.p for side in (rows, cols)])
        if c == 0:
            self.complete(a, pivots)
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

    def compression(self, n: int, r: int) -> Operator:
        f, keep = self.f, Field(2).unpack(self.t.receive("keep", (n + 7) // 8), n)
        kept, others = ([i for i in range(n) if keep[i] == bit] for bit in (1, 0))
        c, mixed = len(others), pick(f, n, others)
        d, count = self.t.number("mixed", 0, c), self.t.number("layers", 0, 16)
        stream = seeded("mix", self.t.number("mix"))
        require(0 <= len(kept) + d - r <= 255, "the slack of a compression is out of range")
        if d == 0:
            return pick(f, n, kept)
        f.spend(64 * count * c, 2 * count * c)
        for _ in range(count):
            pi = stream.permutation(c)
            tau = [1 + word % min(f.p - 1, 1 << 24) for word in stream.integers(8, c)]
            differences = [*zip(range(c), pi, tau), *zip(range(2, c), pi, map(f.neg, tau))]  # w[i] - w[i-2]
            mixed = running_sums(f, c) @ sparse(f, c, c, differences) @ mixed
        return stack(pick(f, n, kept), sparse(f, d, c, [(i % d, i, 1) for i in range(c)]) @ mixed)

    def span(self, a: Operator, r: int, lower: bool, upper: bool) -> None:
        if not (lower or upper):
            return
        f, rho, q = self.f, self.width(2), self.compression(a.cols, r).transposed()
        if lower:
            p = self.compression(a.rows, r)
            w = self.draw("W", p.rows, rho + p.rows - r)
        if upper and q.cols < a.cols:
            v = self.draw("V", a.cols, rho)
        if lower:
            c, y = self.receive("C", len(w), rho), self.receive("Y", q.cols, rho)
            require(f.rank(c) == rho and (p @ a @ q)(y) == f.times(w, c), "the rank is not shown to be so high")
        if upper:
            qk = q(self.receive("K", q.cols, q.cols - r))
            require(f.rank(qk) == len(qk) and is_zero(a(qk)), "the rank of A Q is not shown to be so low")
        if upper and q.cols < a.cols:
            require((a @ q)(self.receive("X", q.cols, rho)) == a(v), "the compression loses some of the image")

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
        f, z = self.f, self.receive("Z", b.rows, len(v))
        m = self.modulus(self.width(2 * (b.rows + count)), [1])
        g = self.horner(b, m, self.receive("Y", b.rows, len(v)), f.power([0, 1], count, m), v)
        require(g[0] == z, "Y does not lead to Z")
        p = [f.inner(u, block) for block in g[1:]]
        require(all([term[j][i] for term in p] == f.remainder(s[j][i::len(u)][::-1], m)
                    for i in range(len(u)) for j in range(len(v))), "the terms do not match Y")

    def runs(self, b: Operator, u: Block, v: Block, s: Block, count: int, strides: list[int]) -> Block:
        f, bt, k, rho = self.f, b.transposed(), math.prod(strides), self.width(1)
        w = [v] + [self.receive("W", b.rows, len(v)) for _ in range(count)]
        x, r = self.draw("X", b.rows, rho), self.draw("R", k * len(u), rho)
        t: Block = []
        if len(strides) > 1:
            z = self.runs(bt, [], x, [], strides[0], strides[1:])
            if u:
                t, psi, inner_terms = self.delegate(b.rows, r)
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
        blocks = [v] + [self.receive("space", b.rows, len(v)) for _ in range(d)]
        y = self.draw("Y", b.rows, self.width(1))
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
        middle, z = (self.receive("Z", b.rows, len(v)) for _ in range(2))
        w, inner = self.draw("W", b.rows, self.width(1)), self.f.inner
        y = self.halving(b.transposed(), w, d // 2)
        require(inner(w, middle) == inner(y, v), "a half power is wrong")
        require(inner(w, z) == inner(y, b(middle) if d % 2 else middle), "a power does not follow from its half")
        return z

    def single(self, b: Operator, v: Block, d: int, e: int) -> tuple[Block, Block]:
        if e == 0:
            return b(v) if d else v, b(v)
        h = 1 << (e - 1)
        middle, z, end = (self.receive("Z", b.rows, len(v)) for _ in range(3))
        w, inner = self.draw("W", b.rows, self.width(1)), self.f.inner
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
        s, w = self.pad(s, (2 * h + 1) * s1), self.receive("W", b.rows, len(v))
        x = self.draw("X", b.rows, self.width(1))
        require(inner(x, w) == inner(self.power(b.transposed(), x, h), v), "the middle checkpoint is wrong")
        r = self.draw("R", (h + 1) * s1, self.width(1))
        t, psi, inner_terms = self.delegate(b.rows, r)
        self.sequence(b, u, psi, inner_terms)
        for first, start in (0, v), (h, w):
            require(inner(r, rows_of(s, first * s1, (h + 1) * s1)) == inner(t, start), "half of the terms is wrong")

    # Section 9.

    def det(self, a: Operator, value: int) -> None:
        if a.rows == 0:
            det = 1
        elif value == 0:
            x, det = self.vector("kernel", a.rows), 0
            require(any(x) and is_zero(a([x])), "the kernel vector is zero, or not in the kernel")
        elif self.scheme in PAPER:
            det = self.det_from_terms(a)
        elif self.scheme == "hybrid":
            det = self.hybrid(a, self.t.number("r", 0, a.rows))
        else:
            det = self.hybrid(a, a.rows if self.scheme == "elimination" else 0)
        require(det == value, "the determinant is not the claimed one")

    def det_from_terms(self, a: Operator) -> int:
        """Step 4 as a quotient of minors. The terms are certified, so no Hankel matrix has a rank above n."""
        f, n, (s1, s2) = self.f, a.rows, self.statement["block"]
        gamma, det_gamma = self.preconditioner(n)
        u, v = self.projections(n, [s1, s2])
        length = self.t.number("length", 1, 2 * n)
        s = self.terms(gamma @ a, u, v, length)
        for down in range(-(-n // s1), length - (n - 1) // s2):  # where Hankel(a, D) has n rows and n columns
            f.spend(0, down * s1 * (length - down + 1) * s2)
            wide = [column for j in range(length - down + 1) for column in rows_of(s, j * s1, down * s1)]
            rows, cols, minor = f.eliminate(wide[:-s2])
            if len(rows) == n:
                order, _, shifted = f.eliminate([[wide[j + s2][i] for i in rows] for j in cols])
                return f.product([det_gamma, sign(order) % f.p, shifted, f.inverse(minor)]) if len(order) == n else 0
        raise Rejected("the terms do not have full rank")

    def rank(self, a: Operator, r: int, lower: bool, upper: bool) -> None:
        """An elimination always shows both bounds. For the upper one alone, the prover names the rank."""
        if self.scheme == "span":
            self.span(a, r, lower and r > 0, upper and r < min(a.rows, a.cols))
        else:
            self.complete(a, self.pivots(a, r if lower else self.t.number("r", 0, r)))

    def lower(self, a: Operator, h: Vector) -> None:
        f, d = self.f, len(h) - 1
        require(d <= a.rows, "the degree is too high for the nonempty part")
        if d and self.scheme in PAPER:
            u, v = self.projections(a.rows, self.statement["block"])
            s = self.terms(a, u, v, 2 * d)
            sums = [f.reduce(sum(c for column in rows_of(s, i * len(u), len(u)) for c in column)) for i in range(2 * d)]
            f.spend(0, d * d)
            require(is_zero(f.inner([sums[i:i + d + 1] for i in range(d)], [h]))
                    and f.rank([sums[i:i + d] for i in range(d)]) == d, "H is not the shortest recurrence")
        elif d:
            self.divisor(a, a.rows, h)

    def upper(self, a: Operator, h: Vector) -> None:
        rho = self.width(2)
        u, v = self.draw("U", a.rows, rho), self.draw("V", a.rows, rho)
        s = self.terms(a, u, v, len(h))
        require(is_zero(self.f.inner([column[i::rho] for column in s for i in range(rho)], [h])),
                "H does not annihilate the matrix")

    def charpoly(self, part: Matrix, h: Vector, image: Callable[[Field, Matrix], Operator] = reduced) -> None:
        f, n, z = self.f, part.rows, len(h) - 1 - part.rows
        require(not any(h[:z]), "H lacks a factor x")
        h, d = h[z:], self.t.number("field", 0, 64)
        if d == 0:
            self.lower(image(f, part), h)
            return
        if d > 1:
            f = extension(f.p, Checker(self.t, self.statement, Field(f.p)).vector("modulus", d) + [1])
        if d > 1 and self.f.numbers:
            f.numbers, f.root = self.f.q, Checker(self.t, self.statement, f).vector("root", 1)[0]
            require(f.evaluate(self.statement["polynomial"]) == 0, "the root is not one of the field's polynomial")
            h = [f.image(self.f.number(c)) for c in h]
        require(f.q >= 2 * n, "the field is too small for challenge points")
        there, minus_a = Checker(self.t, self.statement, f), pick(f, n, range(n), f.p - 1) @ image(f, part)
        for point in there.draw("points", least(lambda t: n ** t << self.security <= f.q ** t), 1)[0]:
            there.det(pick(f, n, range(n), point) + minus_a, f.remainder(h, [f.neg(point), 1])[0])

    def power_claim(self, a: Operator, v: Block, d: int, z: Block) -> None:
        if self.scheme in ("log", "log-single"):
            require(self.power(a, v, d) == z, "the power is not the claimed one")
        else:
            u = self.draw("U", a.rows, self.width(1))
            last = rows_of(self.terms(a, u, v, d + 1), d * len(u), len(u))
            require(last == self.f.inner(u, z), "the power does not match the last term")

    def annihilated(self, a: Operator, basis: Operator) -> None:
        require(is_zero((a @ basis)(self.draw("R", basis.cols, self.width(1)))), "the basis is not in the kernel")


# Sections 2.1, 6 and 10: the statement.

def decode_proof(data: bytes) -> dict[str, Any]:
    """Section 2: a proof whose keys, types and ranges are right, but for the statement's value."""
    r = Reader(data, "the file")
    major, size = r.head()
    require(major == 5 and 0 < size < 24 and r.take(7) == encode("wproof"), "the file is not a proof")
    major, version = r.head()
    need(major != 0 or version <= 3, "the proof is of a later version")
    r = Reader(data, "the file")
    proof: dict[str, Any] = r.cbor()
    require(r.done(), "bytes follow the proof")
    st = proof.get("statement", [])
    require(isinstance(st, dict) and all(isinstance(st.get(key), str) for key in ("claim", "scheme")),
            "the proof names no claim or no scheme")
    claim, scheme = st["claim"], st["scheme"]
    need(scheme in SCHEMES.get(claim, ()), "the claim or its scheme is unknown")
    require(encode(proof) == data and proof["wproof"] in (1, 2, 3) and major == 0,
            "the file is not in the one encoding of a proof")
    require(set(proof) - {"matrix-bytes"} == {"wproof", "statement", "transcript"}
            and isinstance(proof.get("matrix-bytes", b""), bytes), "the proof has a wrong key")

    def number(low: int, high: int) -> Callable[[Any], bool]:
        return lambda item: type(item) is int and low <= item <= high

    def binary(item: Any) -> bool:
        return isinstance(item, bytes)

    rules = {"rows": number(0, 2 ** 31 - 1), "cols": number(0, 2 ** 31 - 1), "nonzeros": number(0, 2 ** 64),
             "digest": lambda item: binary(item) and len(item) == 64, "security": number(1, 256)}
    if claim == "power":
        rules.update(exponent=number(0, 2 ** 62), right=binary)
    if claim == "sequence":
        rules.update(terms=number(0, 2 ** 62), left=binary, right=binary)
    if claim in ("signature", "smith"):
        require("modulus" not in st, "this claim has no modulus")
    if claim == "signature" and "shift" in st:
        rules["shift"] = lambda item: isinstance(item, str) and item != "0"
    if proof["wproof"] == 3:
        require("modulus" in st, "an extension field needs a modulus")
        rules["polynomial"] = lambda item: isinstance(item, list) and len(item) > 2 and all(map(number(0, 2**64), item))
    if "modulus" in st or "right" in rules:
        rules["modulus"] = lambda item: isinstance(item, str) and bool(re.fullmatch("[1-9][0-9]*", item))
    if claim == "solve":
        rules.update({key: binary for key in ("left", "right") if key in st or key == "right"})
    if scheme == "levels":
        rules["levels"] = number(1, 32)
    if scheme in PAPER and "right" not in rules:
        rules["block"] = lambda item: isinstance(item, list) and len(item) == 2 and all(map(number(1, 128), item))
    require(set(st) == {"claim", "scheme", "value", *rules}, "the statement lacks a key, or has one too many")
    for key, rule in rules.items():
        require(rule(st[key]), f"the statement's {key} is malformed or out of range")
    require(claim in ("rank", "kernel", "smith", "solve") or st["rows"] == st["cols"], "the matrix is not square")

    sections = proof["transcript"]
    require(isinstance(sections, list) and all(isinstance(s, list) and list(map(type, s)) == [str, bytes] and s[1]
                                               for s in sections), "a section is malformed or empty")
    require(all(a[0] != b[0] for a, b in zip(sections, sections[1:])), "a section is split")
    return proof


def decode_number(text: Any) -> Fraction:
    require(isinstance(text, str) and re.fullmatch("0|-?[1-9][0-9]*(/[1-9][0-9]*)?", text), "a number is misspelled")
    Work.spend(len(text) ** 2 // 1000)
    top, _, bottom = text.partition("/")
    value = Fraction(int(top), int(bottom or 1))
    require(not bottom or value.denominator == int(bottom) > 1, "a fraction is not in lowest terms")
    return value


def decode_basis(data: Any, rows: int) -> Matrix:
    require(isinstance(data, bytes), "the value is not a basis")
    basis = decode_matrix(data)
    lasts = {j: (i, v) for i, j, v in basis.entries}  # the last entry of each column
    pivot_rows = {i for i, _ in lasts.values()}
    in_those_rows = [(j, v) for i, j, v in basis.entries if i in pivot_rows]
    require(basis.rows == rows, "the vectors of the basis have the wrong length")
    require(len(pivot_rows) == basis.cols and in_those_rows == [(j, 1) for j in range(basis.cols)],
            "the basis is not in reduced form")
    return basis


def kept_indices(claim: str, matrix: Matrix, vectors: Iterable[Matrix] = ()) -> tuple[Sequence[int], Sequence[int]]:
    """Section 6: the rows and the columns of the part."""
    if matrix.kind != "list":
        Work.spend(0, matrix.rows + matrix.cols)
        return range(matrix.rows), range(matrix.cols)
    rows, cols = {i for i, _, _ in matrix.entries}, {j for _, j, _ in matrix.entries}
    if claim not in ("det", "rank", "kernel", "smith"):
        kept = rows | cols | {i for block in vectors for i, _, _ in block.entries}
        spare = min(set(range(len(kept) + 1)) - kept)
        rows = cols = kept | {spare} if spare < matrix.rows else kept
    return sorted(rows), sorted(cols)


def check_block_claim(t: Transcript, st: Statement, matrix: Matrix, f: Field) -> Any:
    """Section 9.5. Returns the rows of the power, or those of each term."""
    vectors = [decode_matrix(st[key]) for key in ("left", "right") if key in st]
    require(all(block.rows == matrix.rows and block.cols for block in vectors), "the vectors have the wrong shape")
    require(isinstance(st["value"], bytes), "the value is not a packed block")
    rows, cols = st["terms"] * vectors[0].cols if "terms" in st else matrix.rows, vectors[-1].cols
    flat = f.unpack(st["value"], rows * cols)
    f.spend(0, max(block.cols for block in vectors))
    (kept, _), value = kept_indices(st["claim"], matrix, vectors), columns(flat, cols)
    a, checker = reduced(f, matrix.select(kept, kept)), Checker(t, st, f)
    blocks = [f.dense(block.select(kept, range(block.cols))) for block in vectors]
    if a.rows == 0 or rows == 0:
        require(not any(flat), "the terms of an empty matrix are zero")
    elif "terms" in st:
        checker.sequence(a, blocks[0], blocks[1], value)
    else:
        require({at // cols for at, c in enumerate(flat) if c} <= set(kept), "the power is not zero in an empty row")
        checker.power_claim(a, blocks[0], st["exponent"], [[column[i] for i in kept] for column in value])
    listed = chunks([str(f.number(c)) for c in flat], cols)
    return chunks(listed, vectors[0].cols) if "terms" in st else listed


def challenge_primes(t: Transcript, st: Statement, matrix: Matrix, value: Sequence[Rational],
                     more_bits: int = 0, avoid: Iterable[int] = ()) -> list[int]:
    """Section 10."""
    if matrix.kind == "list":
        h = matrix.weight() * (len(value) - 1 if st["claim"] == "minpoly" else 1)
    else:
        h = min(matrix.rows, matrix.cols) * (matrix.weight() + 1)
    b = h + sum(map(height, value)) + 64 + more_bits
    need(b < 1 << 58, "the numbers are too large for challenge primes")
    count = least(lambda k: b ** k << st["security"] <= 1 << 61 * k)
    denominators, stream = {v.denominator for v in [*matrix.stored(), *value]}, t.challenge("primes")
    denominators.update(avoid)
    primes: list[int] = []
    while len(primes) < count:
        candidate = stream.integers(8, 1)[0] % (1 << 61) + (1 << 61)
        if is_prime(candidate) and all(d % candidate for d in denominators):
            primes.append(candidate)
    return primes


def check_number_claim(t: Transcript, st: Statement, matrix: Matrix, p: int) -> Any:
    """Sections 9 and 10, for the other claims. Returns the value as text, or as lists of it."""
    claim, n, listed = st["claim"], matrix.rows, st["value"]
    if claim == "kernel":
        basis = decode_basis(st["value"], matrix.cols)
        value = basis.stored()
    else:
        require(claim in ("det", "rank") or isinstance(listed, list), "the value is not a polynomial")
        value = [decode_number(text) for text in ([listed] if claim in ("det", "rank") else listed)]
    bound = min(n, matrix.cols) + 1 if claim == "rank" else p and field_of(st, p).q
    require(not bound or all(v.denominator == 1 and 0 <= v < bound for v in value), "the value is out of range")
    if claim in ("minpoly", "charpoly"):
        require(value[-1:] == [1], "the polynomial is not monic")
        require((min(1, n) if claim == "minpoly" else n) < len(value) <= n + 1, "the degree is impossible")
    rows, cols = kept_indices(claim, matrix)
    part, is_whole = matrix.select(rows, cols), len(rows) == len(cols) == n
    require(claim != "det" or is_whole or value == [0], "a row or column is empty, so the determinant is 0")

    def at(prime: int, lower: bool, upper: bool) -> None:
        """Checks the claim modulo a prime: its lower bound, its upper bound, or both."""
        f = field_of(st, prime)
        checker, h = Checker(t, st, f), [f.image(v) for v in value if claim != "rank"]
        if claim == "charpoly":
            return checker.charpoly(part, h)
        a = reduced(f, part)
        if claim == "det" and is_whole:
            checker.det(a, h[0])
        if claim == "rank":
            checker.rank(a, int(value[0]), lower, upper)
        if claim == "kernel" and lower:
            checker.rank(a, matrix.cols - basis.cols, True, False)
        if claim == "kernel" and upper:
            checker.annihilated(a, reduced(f, basis.select(cols, range(basis.cols))))
        if claim == "minpoly" and lower:
            checker.lower(a, h)
        if claim == "minpoly" and upper and (len(h) <= a.rows or not lower):
            checker.upper(a, h)

    if p:
        at(p, True, True)
    if not p and claim in ("rank", "kernel", "minpoly"):
        own = t.number("prime")
        require(is_prime(own), "the prover's prime is not a prime")
        at(own, True, False)
    if not (p or (claim == "rank" and value[0] == min(part.rows, part.cols)) or (claim == "minpoly" and n == 0)):
        for prime in challenge_primes(t, st, matrix, value):
            at(prime, False, True)
    return list_basis(basis) if claim == "kernel" else listed


def receive_integer(t: Transcript, label: str) -> int:
    size, negative = divmod(t.number(label), 2)
    return (1 - 2 * negative) * int.from_bytes(t.receive(label, size), "big")


def pivot_signs(rows: list[int], cols: list[int], numerators: list[int]) -> list[int]:
    """Section 10.3: the signs of the eigenvalues of M that the pivots account for."""
    signs, rest = [], ((i, j, 1 if u > 0 else -1) for i, j, u in zip(rows, cols, numerators))
    for i, j, s in rest:
        require(i == j or next(rest, None) == (j, i, s), "a pivot off the diagonal is not one of a pair")
        signs += [s] if i == j else [1, -1]
    return signs


def root_signs(g: list[int]) -> list[int]:
    """Descartes' rule, for a polynomial whose roots are all real."""
    positive, z = [c > 0 for c in g if c], next(i for i, c in enumerate(g) if c)
    changes = sum(x != y for x, y in zip(positive, positive[1:]))
    return [1] * changes + [-1] * (len(g) - 1 - z - changes) + [0] * z


def check_signature(t: Transcript, st: Statement, matrix: Matrix) -> Any:
    """Section 10.3."""
    require(isinstance(st["value"], list), "the value is not a list")
    value, shift = [decode_number(text) for text in st["value"]], decode_number(st.get("shift", "0"))
    part = matrix.select(*kept_indices("signature", matrix))
    n, by_pivots = part.rows, st["scheme"] == "elimination"
    lists: list[tuple[list[int], int]] = []  # each pivot or factor, with its exponent
    if by_pivots:
        r = t.number("r", 0, n)
        rows, cols = (integers(t.receive(label, 4 * r), 4) for label in ("rows", "cols"))
        require(all(len({i for i in side if i < n}) == r for side in (rows, cols)), "a pivot is repeated or outside")
        lists = [([receive_integer(t, "D"), receive_integer(t, "D")], 1) for _ in range(r)]
        require(all(u and v > 0 for (u, v), _ in lists), "a pivot is zero, or its denominator is not positive")
        signs = pivot_signs(rows, cols, [u for (u, _), _ in lists]) + [0] * (n - r)
    else:
        signs = []
        while len(signs) < n:
            d = t.number("degree", 1, n - len(signs))
            e = t.number("exponent", 1, (n - len(signs)) // d)
            g = [receive_integer(t, "factor") for _ in range(d + 1)]
            require(g[d] > 0, "a leading coefficient is not positive")
            lists.append((g, e))
            signs += root_signs(g) * e
    left_out = (shift > 0) - (shift < 0)
    require(value == [signs.count(s) + (s == left_out) * (matrix.rows - n) for s in (-1, 1, 0)],
            "the signs do not give the value")

    def shifted(f: Field, a: Matrix) -> Operator:
        return pick(f, n, range(n), f.image(shift)) + pick(f, n, range(n), f.p - 1) @ reduced(f, a)

    more_bits = n * (1 + height(shift)) + sum(e * height(c) for g, e in lists for c in g)
    avoid = [shift.denominator] + [c for g, _ in lists for c in (g if by_pivots else g[-1:])]
    for prime in challenge_primes(t, st, matrix, value, more_bits, avoid):
        f = Field(prime)
        checker, a = Checker(t, st, f), reduced(f, part)
        x = checker.draw("X", n, checker.width(1))
        require(a(x) == a.transposed()(x), "the matrix is not symmetric")
        monic = [[c * unit % prime for c in g] for g, _ in lists for unit in [pow(g[-1], -1, prime)]]
        if by_pivots:
            checker.complete(shifted(f, part), (rows, cols, [g[0] for g in monic]))
            continue
        h = [1]
        for g, (_, e) in zip(monic, lists):
            for _ in range(e):
                f.spend(len(h) * len(g))
                h = split(join(h, 160) * join(g, 160), 160, len(h) + len(g) - 1)
                h = [c % prime for c in h]
        checker.charpoly(part, h, shifted)
    return st["value"]


def receive_integers(t: Transcript, label: str, rows: int, cols: int) -> Matrix:
    m = decode_matrix(t.receive(label, t.number("size", 0, 1 << 40)))
    require((m.rows, m.cols) == (rows, cols) and all(v.denominator == 1 for v in m.stored()),
            f"{label} is not a matrix of integers of the right shape")
    return m


def lines_of(m: Matrix) -> list[dict[int, int]]:
    lines: list[dict[int, int]] = [{} for _ in range(m.rows)]
    for i, j, v in m.entries:
        lines[i][j] = int(v)
    return lines


@dataclass
class Core:
    """Section 10.4: what unit pivots leave of a matrix, which is held by rows and by columns."""
    rows: list[dict[int, int]]
    cols: list[dict[int, int]]
    pivots: list[tuple[int, int]]

    def transposed(self) -> Core:
        return Core(self.cols, self.rows, [(j, i) for i, j in reversed(self.pivots)])

    def times(self, x: Vector, modulus: int) -> Vector:
        words, x = modulus.bit_length() // 64 + 1, list(x)
        Work.spend(words * sum(4 * words + sum(4 + v.bit_length() // 32 for v in row.values()) for row in self.rows),
                   words * (len(self.rows) + len(x)))
        for i, j in self.pivots:
            x[j] = (x[j] - self.rows[i][j] * sum(v * x[k] for k, v in self.rows[i].items())) % modulus
        return [sum(v * x[k] for k, v in row.items()) % modulus for row in self.rows]

    def over(self, f: Field) -> Operator:
        return Operator(f, len(self.rows), len(self.cols), lambda x: self.times(x, f.p),
                        lambda: self.transposed().over(f))


def check_generators(t: Transcript, core: Core, orders: list[int]) -> None:
    """Step 3 of section 10.4."""
    n1, n2 = len(core.rows), len(core.cols)
    xs, ys = (lines_of(receive_integers(t, label, len(orders), n)) for label, n in (("X", n2), ("Y", n1)))
    weight = sum(2 + v.bit_length() // 64 for y in ys for v in y.values()) + len(ys)
    for j, m in enumerate(orders):
        sx = core.times([xs[j].get(k, 0) % (m * m) for k in range(n2)], m * m)
        require(not any(v % m for v in sx), "S x is not zero modulo its order")
        require(not any(core.transposed().times([ys[j].get(k, 0) % m for k in range(n1)], m)),
                "y S is not zero modulo its order")
        Work.spend(weight * (m.bit_length() // 32 + 1))
        require(all((sum(v * sx[k] for k, v in y.items()) - m * (i == j)) % (order * m) == 0
                    for i, (y, order) in enumerate(zip(ys, orders)) if order <= m), "the generators are not dual")


def check_smith(t: Transcript, st: Statement, matrix: Matrix) -> Any:
    """Section 10.4."""
    require(matrix.kind == "list" and all(v.denominator == 1 for v in matrix.stored()), "the matrix is not of integers")
    require(isinstance(st["value"], list) and len(st["value"]) % 2 == 0, "the value is not a list of pairs")
    value = [decode_number(text) for text in st["value"]]
    require(all(v.denominator == 1 and v > 0 for v in value), "a factor or a count is not a positive integer")
    distinct, counts = [int(v) for v in value[::2]], [int(v) for v in value[1::2]]
    require(all(a < b and b % a == 0 for a, b in zip(distinct, distinct[1:])), "a factor does not divide the next")
    part, r = matrix.select(*kept_indices("smith", matrix)), sum(counts)
    n1, n2 = part.rows, part.cols
    require(r <= min(n1, n2), "the rank is too high")
    Work.spend(sum(c * (s.bit_length() - 1) for s, c in zip(distinct, counts)) ** 2 // 1000)
    order = math.prod(s ** c for s, c in zip(distinct, counts))
    factors = [s for s, c in zip(distinct, counts) if s > 1 for _ in range(c)]

    units = t.number("units", 0, r)
    rows, cols = (integers(t.receive(label, 4 * units), 4) for label in ("rows", "cols"))
    require(len({i for i in rows if i < n1}) == len({j for j in cols if j < n2}) == units,
            "a pivot is repeated or outside the matrix")
    core = Core(lines_of(part), lines_of(Matrix(n2, n1, [(j, i, v) for i, j, v in part.entries])),
                list(zip(rows, cols)))
    turn = {j: k for k, j in enumerate(cols)}
    require(all(core.rows[i].get(j) in (1, -1) for i, j in core.pivots), "a pivot is not 1 or -1")
    require(all(turn.get(j, 0) <= k for k, i in enumerate(rows) for j in core.rows[i]), "the pivots are no triangle")

    def integer(label: str) -> int:
        number = receive_integers(t, label, 1, 1).stored()
        require(number, f"{label} is zero")
        Work.spend(height(number[0]) ** 2 // 1000)
        return int(number[0])

    def minor(c: int) -> tuple[Matrix, Matrix, int]:
        return receive_integers(t, "P", c, n1), receive_integers(t, "Q", n2, c), integer("d")

    minors, det, w = [minor(r - units) for _ in range(t.number("minors", 0, 8))], 0, 1
    if not minors:
        require(n1 == n2 == r, "the matrix is not nonsingular, and has no minors")
        det, w = integer("d"), integer("tail")
    require(math.gcd(det, *(d for _, _, d in minors)) == order, "the minors do not give the order of the group")
    if w != 1:
        require(w > 0 and factors and factors[-1] % w == 0 and math.gcd(w, order // w) == 1, "the tail does not fit")
        factors[-1] //= w
        minors = [minor(r - 1)]
        require(math.gcd(minors[0][2], w) == 1, "the tail is not shown to be cyclic")
    check_generators(t, core, [m for m in factors if m > 1])

    more_bits = height(det) + sum(p.weight() + q.weight() + height(d) for p, q, d in minors)
    for prime in challenge_primes(t, st, matrix, value, more_bits):
        f = Field(prime)
        checker, a = Checker(t, st, f), reduced(f, part) if det else core.over(f)
        if det:
            checker.det(a, det % prime)
        for p, q, d in minors:
            checker.det(reduced(f, p) @ a @ reduced(f, q), d % prime)
        checker.span(a, r - units, False, r < min(n1, n2))
    return chunks(st["value"], 2)


def check_system(t: Transcript, st: Statement, matrix: Matrix, p: int) -> Any:
    """Sections 9.7 and 10.2. Returns "none", the rows of the value, or None if those are too many."""
    v, u, value = decode_matrix(st["right"]), decode_matrix(st["left"]) if "left" in st else None, st["value"]
    require(v.rows == matrix.rows and v.cols and (u is None or u.rows == matrix.cols and u.cols),
            "the vectors have the wrong shape")
    n, d, unique = Matrix(0, 0, []), Fraction(1), False
    if value != "none":
        require(isinstance(value, list) and list(map(type, value)) == [bytes, str, bool], "the value is no solution")
        n, d, unique = decode_matrix(value[0]), decode_number(value[1]), value[2]
        require(d.denominator == 1 and d > 0, "the denominator is not a positive integer")
        require((n.rows, n.cols) == (u.cols if u else matrix.cols, v.cols), "the solution has the wrong shape")
        require(not (u and unique), "a part of a solution is claimed to be unique")
        q = p and field_of(st, p).q
        require(not p or d == 1 and all(x.denominator == 1 and 0 <= x < q for x in n.stored()),
                "the value is out of range")
    rows, cols = kept_indices("rank", matrix)
    rows, cols = (sorted({*kept, *(i for i, _, _ in m.entries)}) for kept, m in ((rows, v), (cols, u or n)))
    part = matrix.select(rows, cols)
    Work.spend(0, v.cols + (u.cols if u else 0))

    def only_solution(prime: int) -> None:
        f = field_of(st, prime)
        Checker(t, st, f).span(reduced(f, part), matrix.cols, matrix.cols > 0, False)

    def system(prime: int) -> None:
        f = field_of(st, prime)
        checker, a = Checker(t, st, f), reduced(f, part)

        def block(m: Matrix, kept: Sequence[int], scale: Fraction = Fraction(1)) -> Block:
            factor = f.image(scale)
            return [[f.reduce(x * factor) for x in column] for column in f.dense(m.select(kept, range(m.cols)))]

        right = block(v, rows)
        if value == "none":
            y = checker.receive("y", a.rows, 1)
            require(is_zero(a.transposed()(y)) and not is_zero(f.inner(y, right)), "y does not refute the system")
        elif u is None:
            require(a(block(n, cols, 1 / d)) == right, "the claimed solution does not solve the system")
            if not unique and min(a.rows, a.cols) >= matrix.cols:
                x = checker.receive("kernel", a.cols, 1)
                require(not is_zero(x) and is_zero(a(x)), "the kernel vector is zero, or not in the kernel")
        else:
            left, x, z = block(u, cols), checker.receive("X", a.cols, v.cols), checker.receive("Z", a.rows, u.cols)
            require(a(x) == right and a.transposed()(z) == left, "X or Z does not solve its system")
            require(f.inner(left, x) == block(n, range(n.rows), 1 / d), "the value is not the claimed one")

    numbers = [*v.stored(), *(u.stored() if u else []), *n.stored(), *([] if value == "none" else [1 / d])]
    if unique:
        own = p or t.number("prime")
        require(is_prime(own), "the prover's prime is not a prime")
        require(all(x.denominator % own for x in numbers), "the prime divides a denominator")
        only_solution(own)
    if not p:
        t.number("nonce")
    for prime in [p] if p else challenge_primes(t, st, matrix, numbers):
        require(all(x.denominator % prime for x in numbers), "the prime divides a denominator")
        system(prime)
    if value == "none":
        return value
    if sum(height(x) + 64 for x in n.stored()) * (height(d) + 64) > 1 << 36:  # lowest terms would take too long
        return None
    return list_basis(Matrix(n.cols, n.rows, [(j, i, x / d) for i, j, x in n.entries]))


def list_basis(basis: Matrix) -> list[list[str]] | None:
    if max(basis.rows, 1) * basis.cols > 1 << 24:
        return None
    vectors = [["0"] * basis.rows for _ in range(basis.cols)]
    for i, j, v in basis.entries:
        vectors[j][i] = str(v)
    return vectors


def check(proof: dict[str, Any], given: bytes | None) -> tuple[Matrix, Any]:
    """Returns the matrix and the proven value. The reader's own matrix, if any, is given in its encoding."""
    st, p = proof["statement"], 0  # 0 for an exact claim
    if "modulus" in st:
        need(len(st["modulus"]) < MAX_MODULUS and int(st["modulus"]) >> MAX_MODULUS == 0, "the modulus is too large")
        p = int(st["modulus"])
        require(is_prime(p), "the modulus is not a prime")
    require(given is None or blake(given) == st["digest"], "the proof is about another matrix")
    data = proof.get("matrix-bytes", given)
    need(data is not None, "the proof is detached: give its MATRIX")
    require(blake(data) == st["digest"], "the matrix does not have the statement's digest")
    matrix = decode_matrix(data, proof["wproof"])
    require((matrix.rows, matrix.cols, len(matrix.stored())) == (st["rows"], st["cols"], st["nonzeros"]),
            "the statement misstates the size of the matrix")

    t = Transcript(b"wproof 1", proof["transcript"])
    t.absorb("statement", encode(st))
    if st["claim"] == "signature":
        value = check_signature(t, st, matrix)
    elif st["claim"] == "smith":
        value = check_smith(t, st, matrix)
    elif st["claim"] == "solve":
        value = check_system(t, st, matrix, p)
    elif "right" in st:
        value = check_block_claim(t, st, matrix, field_of(st, p))
    else:
        value = check_number_claim(t, st, matrix, p)
    require(t.challenge("seal").take(32) == t.receive("seal", 32), "the seal does not match")
    require(not t.sections, "the proof goes on after its seal")
    return matrix, value


# The spec ends here. The rest reads the reader's files and flags, and refuses whatever could mean two things.

def read_bytes(name: str) -> bytes:
    with sys.stdin.buffer if name == "-" else open(name, "rb") as file:
        data = file.read(MAX_FILE + 1)
    need(len(data) <= MAX_FILE, f"{name} is too large for this checker")
    return data


def decompress(name: str) -> bytes:
    """Unlike bz2.decompress and lzma.decompress, this refuses damage after the first stream too."""
    data, plain = read_bytes(name), bytearray()
    if data.startswith(b"\x1f\x8b"):
        start: Any = partial(import_module("zlib").decompressobj, 31)  # some builds of Python lack these modules
    elif data.startswith(b"BZh"):
        start = import_module("bz2").BZ2Decompressor
    elif data.startswith(b"\xfd7zXZ"):
        start = import_module("lzma").LZMADecompressor
    else:
        return data
    while data:
        stream = start()
        try:
            plain += stream.decompress(data, MAX_FILE + 1 - len(plain))
        except Exception as error:  # each module has its own
            raise NoVerdict(f"{name} is damaged: {error}")
        need(stream.eof and len(plain) <= MAX_FILE, f"{name} is cut short, or too large for this checker")
        data = stream.unused_data.lstrip(b"\0")
    return bytes(plain)


INTEGER = r"[+-]?[0-9]+"
REAL = r"[+-]?(?:[0-9]+/0*[1-9][0-9]*|(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[ed][+-]?[0-9]{1,4})?)"
BANNER = re.compile(r"%%matrixmarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+(integer|real|pattern)[ \t]+"
                    r"(general|symmetric|skew-symmetric)[ \t]*\n")


def read_matrix(name: str, in_extension: bool) -> bytes:
    """Returns the encoding of the matrix in a Matrix Market or SMS file."""
    def demand(holds: object, reason: str) -> None:
        if not holds:
            raise NoVerdict(f"{name}: {reason}")

    text = re.sub("\r\n?", "\n", decompress(name).lower().decode("ascii", errors="replace"))
    banner = BANNER.match(text)
    layout, kind, symmetry = banner.groups() if banner else ("sms", "real", "general")
    demand(text.count("%matrixmarket") == bool(banner), "this checker does not read such a banner")
    for field in re.findall(r"[%#][ \t]*field[ \t]*:(.*)", text):
        order = re.match(r"\s*gf\(([0-9]{1,300})\)", field)
        demand(order and is_prime(int(order[1])), "a comment names a field that is not GF(p)")
        demand(not in_extension, "a comment names another field than the proof's")
    lines = [line for line in re.sub(r"(?m)(^|[ \t])[%#].*", "", text).split("\n") if line.strip(" \t")]
    demand(lines and not re.search(r"[^ \t0-9a-z./+-]", "".join(lines)), "it is not a Matrix Market or SMS file")
    head = lines.pop(0).split()
    if layout == "sms":
        demand(head[2:] in (["m"], ["i"], ["r"]), "it is not a Matrix Market or SMS file")
        demand(lines and lines.pop().split() == ["0", "0", "0"], "its last line is not 0 0 0")
        head[2] = str(len(lines))
    demand(len(head) == (2 if layout == "array" else 3) and all(map(str.isdigit, head)), "its size line is malformed")
    rows, cols, *count = map(int, head)
    mirror = {"general": 0, "symmetric": 1, "skew-symmetric": -1}[symmetry]
    demand(max(rows, cols) < 1 << 31 and (rows == cols or not mirror), "its size is impossible")
    demand(kind != "pattern" or (layout == "coordinate" and mirror >= 0), "such a file cannot be a pattern")
    in_array = (rows * rows + mirror * rows) // 2 if mirror else rows * cols
    demand(len(lines) == (count[0] if count else in_array), "it has too few or too many entries")
    if layout == "array":  # column by column, and only the lower triangle if there is a symmetry
        places = ((i, j) for j in range(cols) for i in range(j + (mirror < 0) if mirror else 0, rows))
        lines = [f"{i + 1} {j + 1} {line}" for line, (i, j) in zip(lines, places)]

    sums: dict[tuple[int, int], Rational] = defaultdict(int)
    value = {"integer": rf"\s+({INTEGER})", "real": rf"\s+({REAL})", "pattern": "()"}[kind]
    entry = re.compile(rf"\s*([0-9]+)\s+([0-9]+){value}\s*")
    for line in lines:
        match = entry.fullmatch(line)
        if not (match and 0 < (i := int(match[1])) <= rows and 0 < (j := int(match[2])) <= cols):
            raise NoVerdict(f"{name}: an entry is malformed or outside the matrix: {line[:60]}")
        word = match[3] or "1"
        number: Rational = int(word) if word.lstrip("+-").isdigit() else Fraction(word.replace("d", "e"))
        demand(not in_extension or (i - 1, j - 1) not in sums, "over an extension field, no position may be repeated")
        sums[i - 1, j - 1] += number
    if mirror:
        demand(len({i < j for i, j in sums if i != j}) < 2, "it has entries in both triangles")
        demand(mirror > 0 or not any(v for (i, j), v in sums.items() if i == j), "its diagonal is not zero")
        sums.update({(j, i): mirror * v for (i, j), v in sums.items()})
    return encode_list(Matrix(rows, cols, sorted((i, j, v) for (i, j), v in sums.items() if v)))


def read_polynomial(text: str) -> list[Rational]:
    """Reads sums of products, such as 2^61-1 or x^2 - 3/4*x."""
    text, factor = re.sub(r"\s*([-+*/^])\s*", r"\1", text.strip()), r"([0-9]+|x)(\^[0-9]+)?"
    need(re.fullmatch(rf"[+-]?{factor}([-+*/]{factor})*", text) and not re.search(r"/(x|0+\b)", text),
         f"cannot read {text[:60]!r} as a number or a polynomial")
    coefficients: dict[int, Rational] = defaultdict(int)
    for minus, term in re.findall("(-?)([^+-]+)", text):
        coefficient, degree = Fraction(-1 if minus else 1), 0
        for divide, base, exponent in re.findall(r"(/?)([0-9]+|x)\^?([0-9]*)", term):
            k = int(exponent or 1)
            if base == "x":
                degree += k
            else:
                Work.spend((len(base) * k) ** 2 // 1000)
                coefficient *= Fraction(int(base)) ** (-k if divide else k)
        coefficients[degree] += coefficient
    Work.spend(0, max(coefficients))
    return [coefficients[k] for k in range(max(coefficients) + 1)]


def read_number(text: str) -> Rational:
    need("x" not in text, f"{text[:60]!r} is not a number")
    return read_polynomial(text)[0]


def read_value(text: str, claim: str, p: int) -> Any:
    """Reads --expect into the form in which check returns a value."""
    @cache
    def spell(number: str | Rational) -> str:
        v = read_number(number) if isinstance(number, str) else number
        is_element = p and claim != "rank" and v.denominator % p
        return str(v.numerator * pow(v.denominator, -1, p) % p if is_element else v)

    def nested(item: Any, depth: int) -> Any:
        need(isinstance(item, list if depth else str), f"--expect does not have the form of a {claim}")
        return [nested(inner, depth - 1) for inner in item] if depth else spell(item)

    if claim == "solve" and not text.lstrip().startswith("["):
        word = text.strip().strip('"')
        return word if word == "none" else [[spell(word)]]
    depth = {"det": 0, "rank": 0, "minpoly": 1, "charpoly": 1, "kernel": 2, "power": 2, "sequence": 3,
             "signature": 1, "smith": 2, "solve": 2}[claim]
    if claim == "smith" and not text.lstrip().startswith("["):
        return "".join(text.split())
    if claim == "signature" and text.strip() in DEFINITE:
        return text.strip()
    if text.lstrip().startswith(("[", '"')):
        try:
            return nested(json.loads(text if '"' in text else re.sub(r"[-0-9/]+", r'"\g<0>"', text)), depth)
        except ValueError:
            raise NoVerdict("cannot read --expect as a list")
    return [spell(c) for c in read_polynomial(text)] if claim.endswith("poly") else nested(text, depth)


def read_field(text: str) -> tuple[int, Vector | None]:
    """Reads --field as a prime, and the polynomial of its extension if there is one."""
    order, _, polynomial = text.partition(":")
    q = read_count({"--field": order}, "--field", 2, 1 << MAX_MODULUS)
    if is_prime(q):
        m = [int(c) % q for c in read_polynomial(polynomial or "x")]
        return q, m if len(m) > 2 else None
    need(q <= 1 << 16 and not polynomial, "give --field as a prime and a polynomial, as in 2:x^8+x^4+x^3+x+1")
    p = least(lambda d: d > 1 and q % d == 0)
    k = least(lambda k: p ** k >= q)
    need(p ** k == q, "--field is not a power of a prime")
    return p, conway(p, k)


@cache
def conway(p: int, k: int) -> Vector:
    """The least polynomial, with alternating signs, whose root is primitive and has the subfields' roots as norms."""
    units = p ** k - 1
    primes = [r for r in range(2, units + 1) if units % r == 0 and is_prime(r)]
    for count in range(units + 1):
        m, f = [(-1) ** (k - i) * (count // p ** i) % p for i in range(k)] + [1], Field(p)
        if m[0] and f.irreducible(m) and all(f.power([0, 1], units // r, m) != f.remainder([1], m) for r in primes):
            there = Field(p, m[:-1])
            for j in (j for j in range(1, k) if k % j == 0):
                there.root = join(f.power([0, 1], units // (p ** j - 1), m), there.slot)
                if there.evaluate(conway(p, j)):
                    break
            else:
                return m
    raise AssertionError("every finite field has one")


def is_plain(text: str) -> bool:
    """Whether a value holds no arithmetic, which would not be that of an extension field."""
    terms = [re.fullmatch(r"([0-9]+)|(?:[0-9]+\*)?x(?:\^([0-9]+))?", term.strip()) for term in text.split("+")]
    degrees = {0 if term[1] else int(term[2] or 1) for term in terms if term}
    return len(degrees) == len(terms) or bool(re.fullmatch(r'[][0-9,"\s]+|"?none"?\s*', text))


def spell_group(st: Statement, factors: list[list[str]]) -> str:
    """The cokernel on the smaller side, as wproof check --value prints it, without the spaces."""
    free = min(st["rows"], st["cols"]) - sum(int(count) for _, count in factors)
    torsion = [f"Z/{s}" if count == "1" else f"(Z/{s})^{count}" for s, count in factors if s != "1"]
    return "+".join([{1: "Z"}.get(free, f"Z^{free}")] * (free > 0) + torsion) or "0"


def read_count(flags: dict[str, str], name: str, low: int, high: int, default: str = "") -> int:
    v = read_number(flags.get(name, default))
    need(v.denominator == 1 and low <= v <= high, f"{name} is out of range")
    return int(v)


def read_pins(flags: dict[str, str], in_extension: bool) -> Statement:
    """Returns what the flags demand of the statement. An exact claim has the modulus None."""
    pins: Statement = {}
    if "--expect" in flags:
        pins.update(claim="det", modulus=None)
    if flags.get("--expect") in DEFINITE:
        pins["claim"] = "signature"
    if "--basis" in flags:
        pins.update(claim="kernel", modulus=None)
    if "--claim" in flags:
        need(flags["--claim"] in SCHEMES, "--claim is unknown")
        pins["claim"] = flags["--claim"]
    if "--shift" in flags or "--expect" in flags and pins["claim"] == "signature":
        need(pins.setdefault("claim", "signature") == "signature", "--shift applies only to a signature")
        shift = read_number(flags.get("--shift", "0"))
        pins["shift"] = str(shift) if shift else None
    if "--exact" in flags:
        need("--mod" not in flags, "--mod and --exact exclude each other")
        pins["modulus"] = None
    if "--mod" in flags:
        pins["modulus"] = str(read_count(flags, "--mod", 2, 1 << MAX_MODULUS))
        need(is_prime(int(pins["modulus"])), "--mod is not a prime")
    if "modulus" in pins:
        pins["polynomial"] = None
    if "--field" in flags:
        need("--mod" not in flags and "--exact" not in flags, "--field excludes --mod and --exact")
        p, pins["polynomial"] = read_field(flags["--field"])
        pins["modulus"] = str(p)
    if "--digest" in flags:
        need(re.fullmatch("[0-9a-fA-F]{128}", flags["--digest"]), "--digest needs 128 hexadecimal digits")
        pins["digest"] = bytes.fromhex(flags["--digest"])
    for key in "exponent", "terms":
        if f"--{key}" in flags:
            pins[key] = read_count(flags, f"--{key}", 0, 1 << 62)
    for key in "left", "right":
        if f"--{key}" in flags:
            pins[key] = read_matrix(flags[f"--{key}"], in_extension)
    inputs = {"power": ["--mod", "--exponent", "--right"], "sequence": ["--mod", "--terms", "--left", "--right"]}
    inputs["solve"] = ["--right"]
    if "--expect" in flags and pins["claim"] == "solve":
        pins.setdefault("left", None)
    for flag in inputs.get(pins["claim"], []) if "--expect" in flags else []:
        need(flag in flags or flag == "--mod" and "--field" in flags, f"with --expect, this claim needs {flag}")
    return pins


def vectors_of(m: Matrix, p: int) -> list[dict[int, int]]:
    """Returns the nonzero entries of each column, modulo p."""
    vectors: list[dict[int, int]] = [{} for _ in range(m.cols)]
    for i, j, v in m.entries:
        require(v.denominator % p, "the modulus divides a denominator of --basis")
        if entry := v.numerator * pow(v.denominator, -1, p) % p:
            vectors[j][i] = entry
    return vectors


def rank_of(vectors: list[dict[int, int]], p: int) -> int | None:
    """Returns None if the elimination would take long."""
    echelon: dict[int, dict[int, int]] = {}  # by the place of the last entry
    work = 1 << 23
    for v in (vector.copy() for vector in vectors):
        while v and (pivot := echelon.get(last := max(v))):
            if (work := work - len(v) // 8 - len(pivot)) < 0:
                return None
            factor = v[last] * pow(pivot[last], -1, p) % p
            for i, x in pivot.items():
                if entry := (v.pop(i, 0) - factor * x) % p:
                    v[i] = entry
        if v:
            echelon[max(v)] = v
    return len(echelon)


def match_basis(given: Matrix, basis: Matrix, modulus: int) -> None:
    """Takes a matrix that is not the proven basis as it stands. Rejects it unless it is that basis in the field."""
    p = modulus or (1 << 127) - 1  # for an exact claim, this prime only chooses the words of the rejection
    proven, transposed = vectors_of(basis, p), Matrix(given.cols, given.rows, [(j, i, v) for i, j, v in given.entries])
    for m, side, advice in (given, "columns", ""), (transposed, "rows", ", and its vectors must be columns"):
        if (m.rows, m.cols) == (basis.rows, basis.cols):
            own = vectors_of(m, p)
            if own == proven and m is given and modulus:
                return
            require(own != proven or m is given, "the rows of --basis are the reduced basis, but it must be in columns")
            require(own == proven or not rank_of(own, p) == m.cols == rank_of(proven + own, p),
                    f"the {side} of --basis are a true basis of the kernel, but not the reduced one{advice}")
    raise Rejected("the proof is not of a kernel with the basis of --basis")


def shorten(text: str) -> str:
    """Cuts a long list between its numbers, and gives the decimal form of a long number."""
    if len(text) <= 2000:
        return text
    if not re.fullmatch("-?[0-9]+(/[0-9]+)?", text):
        return text[:text.rfind(" ", 0, 2000) + 1] + "..."
    top, _, bottom = text.partition("/")
    rounding = decimal.Context(prec=6, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
    quotient = rounding.divide(decimal.Decimal(top), decimal.Decimal(bottom or 1))
    return f"about {quotient:.5e}".replace("e+", "e").replace("e", " x 10^")


def run(arguments: list[str]) -> None:
    valued = "claim mod field digest expect basis exponent terms left right shift min-security max-work".split()
    pairs, names = getopt.gnu_getopt(arguments, "h", [name + "=" for name in valued] + ["exact", "help"])
    flags, names = dict(pairs), names or ["-"]
    if "-h" in flags or "--help" in flags or (names[0] == "-" and sys.stdin.isatty()):
        raise getopt.GetoptError("give a proof")
    need(len(flags) == len(pairs) and len(names) <= 2, "a flag is repeated, or there are too many names")
    need([*names, *flags.values()].count("-") < 2, "only one file can come from standard input")
    Work.allow(0, 1)
    security = read_count(flags, "--min-security", 1, 256, "128")
    factor = read_count(flags, "--max-work", 1, 1 << 62, "1")
    data = read_bytes(names[0])
    in_extension = data[1:9] == encode("wproof") + encode(3)
    pins, expected = read_pins(flags, in_extension), flags.get("--expect")
    if expected is not None:
        text = read_bytes(expected[1:]).decode("utf-8-sig", errors="replace") if expected[:1] == "@" else expected
        Work.allow(len(text), factor)
        need(not pins["polynomial"] or is_plain(text), "over an extension field, --expect must be multiplied out")
        expected = read_value(text, pins["claim"], 0 if pins["polynomial"] else int(pins["modulus"] or 0))
    basis = read_matrix(flags["--basis"], in_extension) if "--basis" in flags else None
    given = read_matrix(names[1], in_extension) if names[1:] else None

    Work.allow(len(data) + len(given or b""), factor)
    proof = decode_proof(data)
    st = proof["statement"]
    require(st["security"] >= security, f"the proof has fewer than {security} bits of security")
    require(basis is None or st["claim"] == "kernel", "the proof is not of a kernel")
    for key, pin in pins.items():
        require(st.get(key) == pin, f"the proof's {key} is not the one asked for")
    matrix, value = check(proof, given)
    need(expected is None or value is not None, "the value is too large for --expect; a kernel has --basis")
    if st["claim"] == "signature" and isinstance(expected, str) and all(value[i] == "0" for i in DEFINITE[expected]):
        expected = value
    if st["claim"] == "smith" and expected == spell_group(st, value):
        expected = value
    require(expected is None or value == expected, "the proven value is not the expected one")
    if basis is not None and basis != st["value"]:
        require(not in_extension, "the proof is not of a kernel with the basis of --basis")
        Work.allow(len(basis) + len(st["value"]), factor)
        match_basis(decode_matrix(basis), decode_matrix(st["value"]), int(st.get("modulus", 0)))

    facts = {"claim": st["claim"], "modulus": st.get("modulus", "none (exact)"), "matrix": matrix.describe()}
    facts.update({key: st[key] for key in ("exponent", "terms", "shift", "scheme", "security") if key in st})
    if in_extension:
        terms = [f"{c}*x^{i}" if i else str(c) for i, c in enumerate(st["polynomial"]) if c]
        facts["polynomial"] = re.sub(r"\b1\*|\^1\b", "", " + ".join(reversed(terms)))
    facts["digest"] = st["digest"].hex()
    facts.update({f"{key}-digest": blake(st[key]).hex() for key in ("left", "right") if key in st})
    if st["claim"] == "kernel":
        facts["basis-digest"] = blake(st["value"]).hex()
    if st["claim"] == "solve" and st["value"] != "none" and "left" not in st:
        facts["unique"] = "yes" if st["value"][2] else "no"
    facts["value"] = "too large to list" if value is None else json.dumps(value).replace('"', "")
    weak = f"VALID\nWARNING: a proof of {st['security']} bits is forged with about 2^{st['security']} hashes.\n"
    lines = [f"{key}: {shorten(str(fact))}\n" for key, fact in facts.items()]
    print(("PROVEN\n" if st["security"] >= 128 else weak) + "".join(lines), end="", flush=True)


def main(arguments: list[str]) -> int:
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)  # decode_number pays for its digits
    try:
        run(arguments)
        return 0
    except Rejected as reason:
        print(f"REJECTED: {reason}", file=sys.stderr)
        return 1
    except (NoVerdict, OSError, ImportError) as reason:
        print(f"NO VERDICT: {reason}", file=sys.stderr)
    except getopt.GetoptError as reason:
        print(f"{__doc__}\nNO VERDICT: {reason}", file=sys.stderr)
    except (Exception, KeyboardInterrupt) as error:  # left to Python, these would exit 1, which means rejected
        print(f"NO VERDICT: stopped by {type(error).__name__}", file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

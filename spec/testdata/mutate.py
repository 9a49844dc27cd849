"""Changes valid proofs and seals them again, so that a checker cannot reject them for their encoding or seal alone.

Reads a seed, a folder and a list of proofs as JSON. Writes a mutant of each into the folder, and prints a line of JSON
about it. Run it in spec/ as python3 -m testdata.mutate.
"""

from __future__ import annotations

import json
import random
import sys
from pathlib import Path
from typing import Any
from unittest.mock import patch

import check

MODULI = ["101", "65521", "65535", str(2 ** 61 - 1), str(2 ** 127 - 1)]
# Without the rules that give these reasons, a loop might never end.
NEEDED_TO_END = ("the message", "the number", "a pivot is repeated", "not a prime", "the field is too small", "slack")


class Sealed(Exception):
    """Carries the seal that the transcript asks for."""


def change_bytes(rng: random.Random, data: bytes) -> bytes:
    at, kind = rng.randrange(len(data) or 1), rng.randrange(6)
    if kind == 0 or not data:
        return data + b"\0"
    if kind == 1:
        return bytes(len(data))
    at = 0 if kind == 2 else at  # where a seed or a count stays small
    return data[:at] + bytes([data[at] ^ 1 << rng.randrange(8)]) + data[at + 1:]


def change_value(rng: random.Random, item: Any) -> Any:
    if isinstance(item, bytes):
        return change_bytes(rng, item)
    if isinstance(item, bool):
        return not item
    if item in ("none", []):
        return ["1", "1"]
    if isinstance(item, int):
        return max(0, item + rng.choice([-1, 1, 2]))
    if isinstance(item, str):
        return str(rng.choice([0, 1, 2, check.Fraction(item) + 1, check.Fraction(item) - 1, check.Fraction(item) / -2]))
    at = rng.randrange(len(item))
    return item[:at] + [change_value(rng, item[at]) for _ in range(rng.choice([0, 1, 1, 1, 2]))] + item[at + 1:]


def mutate(rng: random.Random, proof: dict[str, Any]) -> str:
    """Changes one thing, and says what."""
    st, messages = proof["statement"], proof["transcript"][:-1]
    target = rng.choice(["value", "statement", "matrix"] + ["message", "message", "last message"] * bool(messages))
    if target == "matrix":
        proof["matrix-bytes"] = change_bytes(rng, proof["matrix-bytes"])
        st["digest"] = check.blake(proof["matrix-bytes"])
        return target
    if target.endswith("message"):
        section = rng.choice(messages) if target == "message" else messages[-1]
        section[1] = change_bytes(rng, section[1])
        return f"message {section[0]}"
    key: str = "value" if target == "value" else rng.choice(sorted(st))
    choices = {"claim": list(check.SCHEMES), "scheme": check.SCHEMES[st["claim"]], "modulus": MODULI}
    st[key] = rng.choice(choices[key]) if key in choices else change_value(rng, st[key])
    return key


def reseal(proof: dict[str, Any]) -> bool:
    """Runs check.py with its rules switched off, as far as the seal. It fails if the messages no longer fit."""
    challenge = check.Transcript.challenge

    def stop_at_seal(transcript: check.Transcript, label: str) -> check.Stream:
        stream = challenge(transcript, label)
        if label == "seal":
            raise Sealed(stream.take(32))
        return stream

    def lenient(holds: object, reason: str) -> None:
        if not holds and any(words in reason for words in NEEDED_TO_END):
            raise check.Rejected(reason)

    check.Work.left, check.Work.largest = 1 << 24, 1 << 16
    with patch.object(check, "require", lenient):
        with patch.object(check.Transcript, "challenge", stop_at_seal):
            try:
                check.check(proof, None)
            except Sealed as sealed:
                proof["transcript"][-1][1] = sealed.args[0]
                return True
            except Exception:  # without its rules the checker can fail in any way
                pass
    return False


def main() -> None:
    seed, folder, paths = json.load(sys.stdin)
    rng = random.Random(seed)
    for index, path in enumerate(paths):
        proof = check.decode_proof(Path(path).read_bytes())
        change, mutant = mutate(rng, proof), Path(folder, f"{index}.proof")
        resealed = reseal(proof)
        mutant.write_bytes(check.encode(proof))
        print(json.dumps({"File": str(mutant), "Change": change, "Resealed": resealed}))


if __name__ == "__main__":
    main()

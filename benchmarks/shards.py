"""A file as 10 + 4 shards over GF(256), against ISA-L and zfec."""

import ctypes
import ctypes.util
import importlib
import importlib.util
from functools import partial
from typing import Any

import galois
import numpy as np
from numpy.typing import NDArray

from robust_crt import ExtensionFieldPoly, RobustCRT

from .report import Task, best_of, check, duration, ratio_and_verdict, table

DATA_SHARDS = 10
ALL_SHARDS = 14
LOST = [0, 3, 4, 8]
KEPT = [j for j in range(ALL_SHARDS) if j not in LOST]
MEBIBYTES = [8, 64, 160]
# A message has at most this many coefficients.
LONGEST_MESSAGE = 2**24
# ISA-L expands each entry of a matrix to two tables of 16 bytes.
TABLE_BYTES = 32
# ISA-L's field is galois's default one.
FIELD = galois.GF(256)


def _isal(matrix: Any, inputs: list[NDArray[np.uint8]], outputs: list[NDArray[np.uint8]]) -> Task:
    """A task in which ISA-L multiplies the ``inputs`` by ``matrix``, a row for each output."""
    library = ctypes.CDLL(ctypes.util.find_library("isal"))
    entries = np.ascontiguousarray(matrix, np.uint8)
    tables = ctypes.create_string_buffer(entries.size * TABLE_BYTES)
    library.ec_init_tables(len(inputs), len(outputs), entries.tobytes(), tables)

    def addresses(arrays: list[NDArray[np.uint8]]) -> Any:
        return (ctypes.c_void_p * len(arrays))(*(array.ctypes.data for array in arrays))

    def multiply() -> None:
        sizes = (inputs[0].size, len(inputs), len(outputs))
        library.ec_encode_data(*sizes, tables, addresses(inputs), addresses(outputs))

    multiply()
    expected = FIELD(entries) @ FIELD(np.array([shard[-99:] for shard in inputs]))
    check(np.array_equal([shard[-99:] for shard in outputs], expected), "ISA-L")
    return multiply


def _isal_tasks(data: NDArray[np.uint8]) -> dict[str, Task]:
    """ISA-L on dense matrices of our shapes, and on its own systematic code."""
    if not ctypes.util.find_library("isal"):
        print("\nISA-L is skipped: it needs `apt-get install libisal-dev`.")
        return {}
    pieces = list(data.reshape(DATA_SHARDS, -1))
    shards = list(np.empty((ALL_SHARDS, len(pieces[0])), np.uint8))
    recovered = list(np.empty_like(pieces))
    kept = [shards[j] for j in KEPT]
    dense = FIELD.Random((ALL_SHARDS, DATA_SHARDS), low=1, seed=0)
    # A systematic code computes only the four spare shards, and then only the four lost ones.
    spare_count = ALL_SHARDS - DATA_SHARDS
    return {
        "encode, dense": _isal(dense, pieces, shards),
        "recover, dense": _isal(dense[:DATA_SHARDS], kept, recovered),
        "encode, systematic": _isal(dense[:spare_count], pieces, shards[DATA_SHARDS:]),
        "recover, systematic": _isal(dense[:spare_count], kept, recovered[:spare_count]),
    }


def _zfec_tasks(data: NDArray[np.uint8]) -> dict[str, Task]:
    if not importlib.util.find_spec("zfec"):
        print("\nzfec is skipped: it needs `pip install zfec`.")
        return {}
    zfec = importlib.import_module("zfec")
    pieces = [piece.tobytes() for piece in data.reshape(DATA_SHARDS, -1)]
    encode = partial(zfec.Encoder(DATA_SHARDS, ALL_SHARDS).encode, pieces)
    shards = encode()

    def recover() -> Any:
        return zfec.Decoder(DATA_SHARDS, ALL_SHARDS).decode([shards[j] for j in KEPT], list(KEPT))

    check(list(map(bytes, recover())) == pieces, "zfec")
    return {"encode, zfec": encode, "recover, zfec": recover}


def _rows(mebibytes: int) -> list[list[str]]:
    size = mebibytes << 20
    word_count = -(-size // (LONGEST_MESSAGE - LONGEST_MESSAGE % DATA_SHARDS))
    stride = -(-size // (word_count * DATA_SHARDS))
    moduli = [ExtensionFieldPoly(f"x^{stride} + {c}", 256) for c in range(ALL_SHARDS)]
    code = RobustCRT(moduli, max_error_degree=-1, dynamic_range=DATA_SHARDS * stride)

    data = np.random.default_rng(0).integers(0, 256, (word_count, code.dynamic_range), np.uint8)
    shards = np.empty((ALL_SHARDS, word_count, stride), np.uint8)
    arrived = [shards[j] if j in KEPT else None for j in range(ALL_SHARDS)]
    recovered = np.empty_like(data)
    tasks: dict[str, Task] = {
        "encode": partial(code.encode_batch, data, out=shards, threads=1),
        "recover": partial(code.reconstruct_batch, arrived, out=recovered, threads=1),
        **_isal_tasks(data),
        **_zfec_tasks(data),
    }
    seconds = dict(zip(tasks, best_of(*tasks.values()), strict=True))
    check(np.array_equal(recovered, data), "ours")

    rows = []
    for job in ["encode", "recover"]:
        dense, *others = (seconds.get(f"{job}, {peer}") for peer in ["dense", "systematic", "zfec"])
        target = ratio_and_verdict(seconds[job] / dense, at_most=1.25) if dense else ""
        cells = [duration(seconds[job]), duration(dense), target, *map(duration, others)]
        rows.append([f"{mebibytes} MiB", job, *cells])
    return rows


def run() -> None:
    header = ["file", "job", "ours", "ISA-L, dense", "against that", "ISA-L, systematic", "zfec"]
    rows = [row for mebibytes in MEBIBYTES for row in _rows(mebibytes)]
    table("10 + 4 shards, of which four are lost", header, rows)

"""``RobustCRT``: the compiled code, with its batches, records and pickle format."""

from __future__ import annotations

import copyreg
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, SupportsIndex, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _batch
from ._core import Code, Polynomial
from ._levels import LevelTable
from ._records import public

if TYPE_CHECKING:
    from ._core import _PolyLike


@public
class Trace(NamedTuple):
    """The intermediate values of the paper's Algorithm 1, as ``RobustCRT.trace`` gives them.

    ``case`` is 1, 2 or 3 for the paper's (i), (ii) and (iii). ``remainders`` is f_1 to f_i in
    case 1, g_0 to g_i in case 2, and empty in case 3.

    >>> trace = RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]).trace(["x", "x + 1"])
    >>> trace.case, trace.q21, trace.k2
    (3, GF2Poly("1"), GF2Poly("0"))
    """

    case: int
    q21: Polynomial
    remainders: tuple[Polynomial, ...]
    k2: Polynomial
    reconstruction: Polynomial


@public
class RobustCRT(Code):
    """Moduli, with the largest errors and messages that they are to handle.

    Every residue may carry an error of degree up to ``max_error_degree``. A message of degree below
    ``dynamic_range`` is then recovered in all its coefficients above that degree.

    Give a ``level`` (1 by default), or one or both bounds. A bound that is given is kept, and a
    missing one is made as large as it can be. There are 2 to 1,024 moduli, in any order; one of
    them must say what the field is. A code is immutable, and threads can share it.

    The paper's Example 1:

    >>> code = RobustCRT([GF2Poly("(x^2+1)(x^6+x^3+1)"), GF2Poly("(x^2+1)(x^9+x^7+x+1)")], level=2)
    >>> code.max_error_degree, code.dynamic_range
    (2, 16)
    >>> r1, r2 = code.encode("x^15 + x^11 + x^7 + x^6 + x + 1")
    >>> print(code.reconstruct([r1 + GF2Poly("x^2 + x + 1"), r2 + GF2Poly("x")]))
    x^15 + x^11 + x^7 + x^6 + 1
    """

    __slots__ = ()

    # Pickles below protocol 4 name this function.
    @public
    def __new__(
        cls,
        moduli: Iterable[_PolyLike],
        *,
        level: SupportsIndex | None = None,
        max_error_degree: SupportsIndex | None = None,
        dynamic_range: SupportsIndex | None = None,
    ) -> RobustCRT:
        return super().__new__(cls, moduli, level, max_error_degree, dynamic_range)

    @property
    def levels(self) -> LevelTable:
        """Every best pair of bounds for these moduli. No decoder can do better.

        >>> levels = RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^3 + x"]).levels
        >>> [(level.max_error_degree, level.dynamic_range) for level in levels]
        [(0, 6), (1, 5)]
        """
        return LevelTable(*self._levels())

    def trace(self, residues: Iterable[_PolyLike]) -> Trace:
        """Algorithm 1 as published, for two moduli. Like the paper, it applies no checks.

        Between levels it runs at the lowest level that allows ``max_error_degree``.

        >>> moduli = [GF2Poly("(x^2+1)(x^6+x^3+1)"), GF2Poly("(x^2+1)(x^9+x^7+x+1)")]
        >>> trace = RobustCRT(moduli, level=2).trace(["x^7", "x^5 + x^4 + 1"])
        >>> [str(f) for f in trace.remainders], trace.k2
        (['x^4 + 1', 'x^4 + 1', 'x^2 + 1'], GF2Poly("x^4"))
        """
        case, remainders, (q21, k2, reconstruction) = self._trace(residues)
        return Trace(case, q21, remainders, k2, reconstruction)

    def encode_batch(
        self, messages: ArrayLike, *, packed: bool = False, threads: SupportsIndex | None = None
    ) -> tuple[NDArray[Any], ...]:
        """The residues of many messages: for each modulus m, an array shaped ``(..., deg m)``.

        The last axis of ``messages`` holds ascending coefficients. With ``packed=True``, GF(2)
        rows are bytes, as ``np.packbits(..., axis=-1, bitorder="little")`` lays them out. Results
        keep an integer dtype that holds p - 1, and otherwise take the narrowest unsigned one.
        ``threads`` defaults to every core.

        >>> code = RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"])
        >>> [r.tolist() for r in code.encode_batch([[1, 0, 0, 0, 0, 1], [0, 1, 0, 0, 0, 0]])]
        [[[1, 1, 0], [0, 1, 0]], [[1, 0, 1, 1], [0, 1, 0, 0]]]
        """
        return _batch.encode(self, messages, packed, threads)

    @overload
    def reconstruct_batch(
        self,
        residues: Iterable[ArrayLike | None],
        *,
        out: NDArray[Any] | None = None,
        packed: bool = False,
        threads: SupportsIndex | None = None,
        return_valid: Literal[False] = False,
    ) -> NDArray[Any]: ...
    @overload
    def reconstruct_batch(
        self,
        residues: Iterable[ArrayLike | None],
        *,
        out: NDArray[Any] | None = None,
        packed: bool = False,
        threads: SupportsIndex | None = None,
        return_valid: Literal[True],
    ) -> tuple[NDArray[Any], NDArray[np.bool_]]: ...
    def reconstruct_batch(
        self,
        residues: Iterable[ArrayLike | None],
        *,
        out: NDArray[Any] | None = None,
        packed: bool = False,
        threads: SupportsIndex | None = None,
        return_valid: bool = False,
    ) -> NDArray[Any] | tuple[NDArray[Any], NDArray[np.bool_]]:
        """``reconstruct`` for many rows: an array shaped ``(..., dynamic_range)``.

        ``residues`` has an array for each modulus, as ``encode_batch`` gives them, or ``None``
        where one is lost. A row that fails a check raises ``InconsistentResiduesError``. With
        ``return_valid=True`` it comes back zeroed, beside a mask that is ``False`` there. The
        result goes to ``out`` if that is given; after an exception, its contents are undefined.

        >>> code = RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"])
        >>> r1, r2 = code.encode_batch([[1, 0, 0, 0, 0, 1], [0, 1, 0, 0, 0, 0]])
        >>> r1[:, 0] ^= 1
        >>> code.reconstruct_batch([r1, r2])
        array([[1, 0, 0, 0, 0, 1],
               [0, 1, 0, 0, 0, 0]], dtype=uint8)
        """
        return _batch.reconstruct(self, residues, out, packed, threads, return_valid)

    def _key(self) -> tuple[object, ...]:
        return self.moduli, self.max_error_degree, self.dynamic_range

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, RobustCRT) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return (
            f"RobustCRT({list(self.moduli)}, max_error_degree={self.max_error_degree}, "
            f"dynamic_range={self.dynamic_range})"
        )

    def __reduce__(self) -> tuple[object, ...]:
        """The pickle format: a call of the class with the moduli and both bounds."""
        bounds = {"max_error_degree": self.max_error_degree, "dynamic_range": self.dynamic_range}
        construct = copyreg.__newobj_ex__  # type: ignore[attr-defined]
        return construct, (type(self), (self.moduli,), bounds)

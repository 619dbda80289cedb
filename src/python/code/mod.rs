//! The class `RobustCRT`: its signatures and docstrings. The modules below do the work.

mod faults;
mod options;

mod words;

mod build;
mod decode;
mod encode;
mod single;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};

use self::build::{build_code, decoding_work};
use self::decode::{DecodeArguments, OnFailure, decode};
use self::options::{BatchOptions, read_tolerance};
use self::single::with_word;
use super::Object;
use super::callback::{Import, call, pickled_as_call};
use super::classes::Class;
use super::compute::{allocating, compute, compute_long};
use super::input::{self, Given, Role};
use super::stored::AnyCode;
use super::whole_arrays::integer_list;
use crate::crt::paper;

/// A code that recovers a polynomial from residues that may all be slightly wrong.
///
/// A *message* is a polynomial over a finite field. It is divided by each of several fixed
/// polynomials, the *moduli*, and the remainders are its *residues*. The list of all the residues
/// is a *word*. The ordinary Chinese remainder theorem recovers the message from an exact word, but
/// turns the smallest error into a wholly different polynomial.
///
/// This class allows an error of degree up to ``max_error_degree`` in every residue at once. A
/// message of degree below ``dynamic_range`` is then recovered in all its coefficients above that
/// degree. These two numbers are the code's *bounds*, and they are *feasible* if such a recovery is
/// always possible. Larger errors leave a shorter range. The best pairs of bounds are the *levels*,
/// and level 1 has the longest range and the smallest errors.
///
/// Give a level, or one bound, or both bounds. A bound that you give is kept, and a missing one is
/// made as large as it can be. If you give none of the three, the code is at level 1.
///
/// Parameters
/// ----------
/// moduli : iterable of Polynomial
///     From 2 to 1,024 polynomials over one field, each of degree 1 or more, in any order. At least
///     one must say what the field is, as a `GF2Poly`, a `PrimeFieldPoly` or an
///     `ExtensionFieldPoly` does. The others may be text, coefficients or any other form of a
///     polynomial on the page "Input, warnings and limits".
/// level : int, optional
///     The number of a row of `levels`, counted from 1. It fixes both bounds, so it cannot be given
///     together with either.
/// max_error_degree : int or sequence of int, optional
///     The highest degree that the error in a residue may have, or -1 for no errors. A sequence
///     gives a bound for each residue. The message is then recovered above the least bound of any
///     residue that has a *clean* coefficient, which is one that its error cannot reach.
/// dynamic_range : int, optional
///     The number of coefficients of a message. Every message has a degree below this.
///
/// Raises
/// ------
/// ValueError
///     If the bounds are not feasible, in which case the exception names the nearest feasible ones.
///     Also if the level does not exist or is given with a bound, if there are too few or too many
///     moduli, if a modulus is constant, or if the moduli are over different fields.
/// TypeError
///     If no modulus says what the field is, or if a level or a bound is not an integer.
///
/// See Also
/// --------
/// design_moduli : Finds moduli for the bounds that you need.
/// RealCRT : The same idea for real numbers and integers.
/// simulate : Measures how often a code succeeds under random errors.
///
/// Notes
/// -----
/// A code is immutable, and threads can share it. It can be hashed and pickled. Two codes are equal
/// if they have the same moduli in the same order, and the same bounds.
///
/// "The paper" on these pages is Li Xiao and Xiang-Gen Xia, *Robust Polynomial Reconstruction via
/// Chinese Remainder Theorem in the Presence of Small Degree Residue Errors*, arXiv 1703.07907.
///
/// Examples
/// --------
/// This is the paper's Example 1. Both residues are wrong, and yet the result agrees with the
/// message in every coefficient above degree 2.
///
/// >>> moduli = [GF2Poly("(x^2+1)(x^6+x^3+1)"), GF2Poly("(x^2+1)(x^9+x^7+x+1)")]
/// >>> code = RobustCRT(moduli, level=2)
/// >>> code.max_error_degree, code.dynamic_range
/// (2, 16)
/// >>> r1, r2 = code.encode("x^15 + x^11 + x^7 + x^6 + x + 1")
/// >>> print(code.reconstruct([r1 + GF2Poly("x^2 + x + 1"), r2 + GF2Poly("x")]))
/// x^15 + x^11 + x^7 + x^6 + 1
///
/// If you give one bound, the code finds the other.
///
/// >>> RobustCRT(moduli, max_error_degree=4).dynamic_range
/// 14
#[pyclass(frozen, subclass, name = "RobustCRT", module = "robust_crt")]
pub struct RobustCrt {
    pub code: AnyCode,
    /// The class of the polynomials that the code gives.
    class: Class,
    /// A bound on the word operations in building a decoder and using it once.
    work: usize,
}

#[pymethods]
impl RobustCrt {
    #[new]
    #[pyo3(signature = (moduli, *, level=None, max_error_degree=None, dynamic_range=None))]
    fn new(
        moduli: &Object<'_>,
        level: Option<&Object<'_>>,
        max_error_degree: Option<&Object<'_>>,
        dynamic_range: Option<&Object<'_>>,
    ) -> PyResult<Self> {
        let (code, class) = build_code(moduli, level, max_error_degree, dynamic_range)?;
        let work = either!(&code, |code| decoding_work(code.system()));
        Ok(Self { code, class, work })
    }

    /// The polynomials that a message is divided by, as a tuple in the order given.
    ///
    /// Examples
    /// --------
    /// >>> RobustCRT([GF2Poly("x^3 + x"), "x^2 + x"]).moduli
    /// (GF2Poly("x^3 + x"), GF2Poly("x^2 + x"))
    #[getter]
    fn moduli<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        either!(&self.code, |code| {
            let moduli = code.system().moduli();
            allocating(|| self.class.wrap_all(py, moduli.into_iter().cloned()))?
        })
    }

    /// The characteristic of the field, which is the prime that `q` is a power of.
    ///
    /// Examples
    /// --------
    /// >>> RobustCRT([PrimeFieldPoly("x + 1", 7), "x + 2"]).p
    /// 7
    #[getter]
    fn p(&self) -> u64 {
        self.code.field().characteristic()
    }

    /// The number of elements of the field.
    ///
    /// Examples
    /// --------
    /// >>> RobustCRT([ExtensionFieldPoly("x + 1", 9), "x + 2"]).q
    /// 9
    #[getter]
    fn q(&self) -> u64 {
        self.code.field().order()
    }

    /// The highest degree that the error in each residue may have, or -1 for no errors.
    ///
    /// If the residues have different bounds, this is a tuple with one for each. If all the bounds
    /// are equal it is one integer, even if they were given as a list.
    ///
    /// Examples
    /// --------
    /// >>> moduli = [GF2Poly("x^8 + x^2"), "x^9 + x^3 + x^2"]
    /// >>> RobustCRT(moduli, dynamic_range=15).max_error_degree
    /// 1
    /// >>> RobustCRT(moduli, max_error_degree=[1, -1]).max_error_degree
    /// (1, -1)
    #[getter]
    fn max_error_degree<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        either!(&self.code, |code| {
            let degrees = code.system().max_error_degrees();
            if code.system().has_equal_bounds() {
                degrees[0].into_bound_py_any(py)
            } else {
                PyTuple::new(py, degrees).map(Bound::into_any)
            }
        })
    }

    /// The number of coefficients of a message, whose degree must be below this.
    ///
    /// Examples
    /// --------
    /// >>> moduli = [GF2Poly("x^8 + x^2"), "x^9 + x^3 + x^2"]
    /// >>> RobustCRT(moduli, max_error_degree=1).dynamic_range
    /// 15
    #[getter]
    fn dynamic_range(&self) -> usize {
        self.code.range()
    }

    /// The number of independent linear checks that the residues of a message must pass.
    ///
    /// The checks are how `reconstruct` notices an error that is larger than `max_error_degree`.
    /// Random residues pass them with the probability ``q ** -redundancy``, by result 3 of the
    /// theory pages.
    ///
    /// If the redundancy is 0, there is nothing to check with. An error past the bound then gives a
    /// wrong result and no exception. That is so at every level of two moduli. To get checks, give
    /// both bounds, and lower one of them or add a modulus.
    ///
    /// Examples
    /// --------
    /// >>> moduli = [GF2Poly("x^8 + x^2"), "x^9 + x^3 + x^2"]
    /// >>> RobustCRT(moduli).redundancy, RobustCRT(moduli, max_error_degree=0).redundancy
    /// (0, 1)
    #[getter]
    fn redundancy(&self, py: Python<'_>) -> PyResult<usize> {
        either!(&self.code, |code| compute(py, self.work, || code.reconstructor().redundancy()))
    }

    /// The fewest residues whose loss leaves too little to recover a message.
    ///
    /// Whichever ``distance - 1`` residues are lost, the code's bounds are still feasible for the
    /// rest. The distance is at most the number of moduli. It also says how many wrong residues
    /// `correct` can find. With ``max_error_degree=-1`` it is the minimum Hamming distance of the
    /// code.
    ///
    /// The classical codes, such as Reed-Solomon codes and those of `design_moduli`, have a formula
    /// for it (results 12 to 14 of the theory pages). Any other code takes a search. Reading the
    /// property raises ``ValueError`` if that search is past the limit on work, which is on the
    /// page "Input, warnings and limits".
    ///
    /// Examples
    /// --------
    /// Any two of six points determine a line, so it takes five losses to leave too few.
    ///
    /// >>> points = [PrimeFieldPoly([-point, 1], 7) for point in range(6)]
    /// >>> RobustCRT(points, max_error_degree=-1, dynamic_range=2).distance
    /// 5
    #[getter]
    fn distance(&self, py: Python<'_>) -> PyResult<usize> {
        Ok(compute_long(py, || either!(&self.code, |code| code.distance()))??)
    }

    /// Divides a message by each modulus, and returns the remainders, which are its residues.
    ///
    /// Parameters
    /// ----------
    /// a : Polynomial, str or sequence of int
    ///     The message, whose degree must be below `dynamic_range`. It may have any form of a
    ///     polynomial on the page "Input, warnings and limits". Coefficients are listed lowest
    ///     first.
    ///
    /// Returns
    /// -------
    /// tuple of Polynomial
    ///     The residues, in the order of the moduli.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the degree of the message is too high, or if it is over another field.
    /// TypeError
    ///     If ``a`` is not a form of a polynomial.
    ///
    /// See Also
    /// --------
    /// reconstruct : Recovers the message.
    /// encode_batch : Encodes an array of messages.
    ///
    /// Examples
    /// --------
    /// >>> RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]).encode("x^5 + 1")
    /// (GF2Poly("x + 1"), GF2Poly("x^3 + x^2 + 1"))
    fn encode<'py>(&self, a: &Object<'py>) -> PyResult<Object<'py>> {
        let py = a.py();
        either!(&self.code, |code| {
            let message = input::polynomial(a, code.system().field(), Role::Message, &"a")?;
            let residues = compute(py, self.work, || code.encode(&message))??;
            self.class.wrap_all(py, residues)
        })
    }

    /// Recovers a message from residues that may each have a small error.
    ///
    /// An error is small if its degree is at most `max_error_degree`. The errors cannot all be
    /// removed: the result keeps that of one residue, called the *reference*. So the result is
    /// right in every coefficient above the reference's bound, and it is exact if the reference
    /// has no error. `reference` says which residue that is. If some residues are lost, the
    /// reference is chosen among the others by the same rule.
    ///
    /// Parameters
    /// ----------
    /// residues : sequence of Polynomial or None
    ///     One residue for each modulus, in the order of the moduli. Each has a lower degree than
    ///     its modulus, and may have any form of a polynomial on the page "Input, warnings and
    ///     limits". ``None`` stands for a lost residue, and is allowed if the others suffice for
    ///     the code's bounds. Over GF(256), a residue may be ``bytes``. If every modulus has degree
    ///     1, one ``bytes`` object may also hold all the residues.
    ///
    /// Returns
    /// -------
    /// Polynomial
    ///     The message plus the error of the reference residue.
    ///
    /// Raises
    /// ------
    /// InconsistentResiduesError
    ///     If a check fails, so that no message in range explains the residues with small errors.
    ///     Not every large error is noticed, and none is if `redundancy` is 0.
    /// ValueError
    ///     If the residues that are left do not suffice, if there is not one entry for each
    ///     modulus, or if a residue does not have a lower degree than its modulus.
    /// TypeError
    ///     If ``residues`` is not a sequence of polynomials.
    ///
    /// Warns
    /// -----
    /// UserWarning
    ///     If a residue is ``b""``, which is read as zero and not as lost.
    ///
    /// See Also
    /// --------
    /// correct : Also allows some residues to be wrong by any amount.
    /// reconstruct_batch : Reconstructs an array of messages.
    ///
    /// Examples
    /// --------
    /// The second residue is the reference here. An error in the first is removed, and an error in
    /// the second stays in the result.
    ///
    /// >>> code = RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"])
    /// >>> r1, r2 = code.encode("x^5 + x")
    /// >>> code.reconstruct([r1 + 1, r2]), code.reconstruct([r1, r2 + 1])
    /// (GF2Poly("x^5 + x"), GF2Poly("x^5 + x + 1"))
    ///
    /// With a shorter range, the second residue is enough.
    ///
    /// >>> short = RobustCRT(code.moduli, max_error_degree=0, dynamic_range=4)
    /// >>> short.reconstruct([None, "x^3 + 1"])
    /// GF2Poly("x^3 + 1")
    fn reconstruct<'py>(&self, residues: &Object<'py>) -> PyResult<Object<'py>> {
        let py = residues.py();
        let entries = self.entries(residues)?;
        either!(&self.code, |code| with_word(code.system(), &entries, |word| {
            let message = compute(py, self.work, || code.reconstruct(word))??;
            self.class.wrap(py, message)
        }))
    }

    /// Recovers a message although some residues are wrong by any amount, and names them.
    ///
    /// Suppose that f residues are lost, that t are *grossly wrong*, with an error of a degree
    /// above `max_error_degree`, and that all the rest have errors within that bound. The message
    /// is then recovered whenever ``2t + f < distance``, by result 11 of the theory pages. The
    /// largest such t is the *radius*. The result is what `reconstruct` gives without the grossly
    /// wrong residues, so it keeps the small error of one of the rest, the `reference` among them.
    ///
    /// Parameters
    /// ----------
    /// residues : sequence of Polynomial or None
    ///     One residue for each modulus, or ``None`` for a lost one, as in `reconstruct`.
    /// radius : int, optional
    ///     The most grossly wrong residues to look for. It can only lower the radius, which is by
    ///     default as large as `distance` allows. A lower radius makes a wrong result less likely,
    ///     and a search shorter.
    /// weighted : bool, default False
    ///     Whether a residue counts by the degree of its *cofactor*, which is its modulus divided
    ///     by `gcd`. The message is then recovered whenever twice the total degree of the wrong
    ///     cofactors, plus that of the lost ones, is at most ``lcm.degree - dynamic_range``. So
    ///     many short residues may be wrong, but fewer long ones. The cofactors must be pairwise
    ///     coprime, the degree of `gcd` must be above `max_error_degree` and below `dynamic_range`,
    ///     and ``radius`` must be left out. See result 13 of the theory pages.
    ///
    /// Returns
    /// -------
    /// reconstruction : Polynomial
    ///     The message plus the error of the reference residue.
    /// indices : tuple of int
    ///     The positions of the grossly wrong residues. Lost residues are not among them.
    ///
    /// Raises
    /// ------
    /// InconsistentResiduesError
    ///     If no message lies within the radius, or if too many residues are lost.
    /// ValueError
    ///     If ``radius`` is negative, if the conditions of ``weighted`` are not met, or if the
    ///     residues do not fit the moduli. Outside the classical codes (see `distance`), a large t
    ///     needs a search, which is refused if it is past the limit on work. The exception then
    ///     names a ``radius`` that works.
    /// TypeError
    ///     If ``residues`` is not a sequence of polynomials.
    ///
    /// See Also
    /// --------
    /// correct_batch : Corrects an array of messages.
    ///
    /// Notes
    /// -----
    /// If more residues are wrong than the radius allows, they can lie within the radius of another
    /// message. That message is then returned, with no exception. `correct_batch` says how likely
    /// this is.
    ///
    /// If the residues have different bounds, the result can be wrong up to the largest of them,
    /// and is right in every higher coefficient. A fault of no more than that degree can have two
    /// explanations. The indices may then name an innocent residue, though never one that has the
    /// largest bound.
    ///
    /// Examples
    /// --------
    /// Moduli of degree 1 make a Reed-Solomon code, whose residues are the values of the message at
    /// some points. Here the value at 1 is wrong, and the value at 3 is lost.
    ///
    /// >>> points = [PrimeFieldPoly([-point, 1], 7) for point in range(6)]
    /// >>> code = RobustCRT(points, max_error_degree=-1, dynamic_range=2)
    /// >>> [int(r(0)) for r in code.encode("x + 1")]
    /// [1, 2, 3, 4, 5, 6]
    /// >>> code.correct([1, 0, 3, None, 5, 6])
    /// (PrimeFieldPoly("x + 1", 7), (1,))
    ///
    /// With weights, two of these four residues can be corrected, since they are the short ones.
    ///
    /// >>> moduli = [GF2Poly("x"), "x + 1", "x^3 + x + 1", "x^3 + x^2 + 1"]
    /// >>> code = RobustCRT(moduli, max_error_degree=-1, dynamic_range=4)
    /// >>> [str(r) for r in code.encode("x^3")]
    /// ['0', '1', 'x + 1', 'x^2 + 1']
    /// >>> code.correct(["1", "0", "x + 1", "x^2 + 1"], weighted=True)
    /// (GF2Poly("x^3"), (0, 1))
    #[pyo3(signature = (residues, radius=None, *, weighted=Given(None)))]
    #[pyo3(text_signature = "($self, residues, radius=None, *, weighted=False)")]
    fn correct<'py>(
        &self,
        residues: &Object<'py>,
        radius: Option<&Object<'py>>,
        weighted: Given<'py>,
    ) -> PyResult<(Object<'py>, Bound<'py, PyTuple>)> {
        let py = residues.py();
        let tolerance = read_tolerance(radius, weighted)?;
        let entries = self.entries(residues)?;
        either!(&self.code, |code| {
            let corrected = single::correct(py, code, &entries, tolerance)?;
            Ok((self.class.wrap(py, corrected.message)?, PyTuple::new(py, corrected.wrong)?))
        })
    }

    /// Finds the polynomial that proves how long a range these moduli allow at this error bound.
    ///
    /// Every residue of the witness is small enough to be an error. If it were allowed as a
    /// message, no decoder could tell it from the message zero with those errors. So no decoder has
    /// a range longer than its degree, by result 2 of the theory pages. That degree is
    /// `dynamic_range`, unless the code was given a shorter range than it could have.
    ///
    /// Returns
    /// -------
    /// Polynomial
    ///     A monic polynomial whose residues are all within `max_error_degree`, and whose own
    ///     degree is the least possible above that bound. If the residues have different bounds,
    ///     its degree is above that of the `reference`.
    ///
    /// Examples
    /// --------
    /// >>> code = RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^3 + x"], level=2)
    /// >>> w = code.witness()
    /// >>> w.degree, code.dynamic_range
    /// (5, 5)
    /// >>> max((w % m).degree for m in code.moduli), code.max_error_degree
    /// (1, 1)
    fn witness<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        either!(&self.code, |code| {
            let witness = compute(py, self.work, || code.reconstructor().witness())??;
            self.class.wrap(py, witness)
        })
    }

    /// The table of the best pairs of error bound and range that these moduli allow.
    ///
    /// Each pair is a *level*, and no decoder can do better (result 2 of the theory pages). The
    /// table is a `LevelTable`, which is a sequence of `Level` records with level 1 first. Each
    /// further level allows larger errors and has a shorter range. `LevelTable.plot` draws the
    /// table, and `LevelTable.to_dict` gives its columns for pandas.
    ///
    /// The table depends only on the moduli. It always has one error bound for all the residues,
    /// even if this code has a different bound for each.
    ///
    /// Examples
    /// --------
    /// >>> levels = RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^3 + x"]).levels
    /// >>> [(level.max_error_degree, level.dynamic_range) for level in levels]
    /// [(0, 6), (1, 5)]
    #[getter]
    fn levels<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        static TABLE: Import = Import::new("robust_crt", "LevelTable");
        let levels = either!(&self.code, |code| compute(py, self.work, || code.system().levels()))?;
        let corners = levels.corners();
        let max_error_degrees =
            integer_list(py, corners.iter().map(|corner| corner.max_error_degree()))?;
        let ranges = integer_list(py, corners.iter().map(|corner| corner.range as i64))?;
        let has_sigma_chain = self.code.degrees().len() == 2 && levels.beats_reference();
        let reference_degree = self.code.degrees().iter().max();
        call(TABLE.get(py)?, (max_error_degrees, ranges, has_sigma_chain, reference_degree))
    }

    /// The number of the row of `levels` that has this code's bounds, or ``None`` if no row does.
    ///
    /// Examples
    /// --------
    /// The second code could allow larger errors at the same range, so it is not at a level.
    ///
    /// >>> moduli = [GF2Poly("x^8 + x^2"), "x^9 + x^3 + x^2"]
    /// >>> RobustCRT(moduli, max_error_degree=1).level, RobustCRT(moduli, max_error_degree=0).level
    /// (1, None)
    #[getter]
    fn level(&self, py: Python<'_>) -> PyResult<Option<usize>> {
        either!(&self.code, |code| compute(py, self.work, || code.system().level()))
    }

    /// The index of the residue whose own error stays in a reconstruction, if none is lost.
    ///
    /// A coefficient of a residue is *clean* if it lies above that residue's error bound. Among the
    /// residues that have a clean coefficient, the reference is the one with the least bound. A tie
    /// goes to the modulus of the highest degree, and then to the last. If no residue has a clean
    /// coefficient, the bounds are ignored, and only the degree counts.
    ///
    /// Examples
    /// --------
    /// >>> moduli = [GF2Poly("x^4 + x^2 + x"), "x^3 + x"]
    /// >>> RobustCRT(moduli).reference
    /// 0
    /// >>> RobustCRT(moduli, max_error_degree=[0, -1]).reference
    /// 1
    #[getter]
    fn reference(&self) -> usize {
        either!(&self.code, |code| code.system().reference())
    }

    /// The monic greatest common divisor of all the moduli.
    ///
    /// Examples
    /// --------
    /// >>> RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]).gcd
    /// GF2Poly("x")
    #[getter]
    fn gcd<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        either!(&self.code, |code| {
            let gcd = compute(py, self.work, || code.system().gcd())?;
            self.class.wrap(py, gcd)
        })
    }

    /// The monic least common multiple of all the moduli.
    ///
    /// Its degree is the full range, which is the longest that these moduli allow.
    ///
    /// Examples
    /// --------
    /// >>> RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]).lcm
    /// GF2Poly("x^6 + x^3 + x^2 + x")
    #[getter]
    fn lcm<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        either!(&self.code, |code| {
            let lcm = compute(py, self.work, || code.system().lcm())??;
            self.class.wrap(py, lcm)
        })
    }

    /// The chain of remainders from which the paper derives the levels of two moduli.
    ///
    /// A *cofactor* is a modulus divided by `gcd`. Euclid's algorithm on the two cofactors gives
    /// remainders of falling degree, which the paper calls σ_1 to σ_(K+1). This is the tuple of
    /// them, each made monic. Each belongs to a level: the last to level 1, the one before it to
    /// level 2, and so on. The tuple is empty if one modulus divides the other.
    ///
    /// Reading the property raises ``ValueError`` if the code has more than two moduli.
    ///
    /// Examples
    /// --------
    /// >>> code = RobustCRT([GF2Poly("(x^2+1)(x^6+x^3+1)"), "(x^2+1)(x^9+x^7+x+1)"])
    /// >>> [str(sigma) for sigma in code.sigma]
    /// ['x^4', 'x^3 + 1', 'x', '1']
    #[getter]
    fn sigma<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        either!(&self.code, |code| {
            let chain = compute(py, self.work, || paper::sigma(code.system()))??;
            self.class.wrap_all(py, chain)
        })
    }

    /// Runs the paper's Algorithm 1 on two residues, and returns its intermediate values.
    ///
    /// This is the algorithm as published, for following an example step by step. Like the paper,
    /// it applies no checks. If the code is not at one of its `levels`, the algorithm runs at the
    /// lowest level that allows `max_error_degree`.
    ///
    /// Parameters
    /// ----------
    /// residues : sequence of Polynomial
    ///     The two residues, as in `reconstruct`. Neither may be lost.
    ///
    /// Returns
    /// -------
    /// Trace
    ///     The named tuple ``(case, q21, remainders, k2, reconstruction)``.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the code has more than two moduli or two different error bounds, if a residue is
    ///     ``None`` or does not fit its modulus, or if the chain of remainders is past the limit on
    ///     memory.
    ///
    /// Examples
    /// --------
    /// >>> moduli = [GF2Poly("(x^2+1)(x^6+x^3+1)"), GF2Poly("(x^2+1)(x^9+x^7+x+1)")]
    /// >>> trace = RobustCRT(moduli, level=2).trace(["x^7", "x^5 + x^4 + 1"])
    /// >>> [str(f) for f in trace.remainders], trace.k2
    /// (['x^4 + 1', 'x^4 + 1', 'x^2 + 1'], GF2Poly("x^4"))
    fn trace<'py>(&self, residues: &Object<'py>) -> PyResult<Object<'py>> {
        let py = residues.py();
        let entries = self.entries(residues)?;
        either!(&self.code, |code| single::trace(
            py,
            code.system(),
            &entries,
            self.class,
            self.work
        ))
    }

    /// Computes the residues of many messages at once, as `encode` does for one.
    ///
    /// In a batch, a polynomial is a *row*: its coefficients lie along the last axis of an array,
    /// lowest first. There may be any number of axes before that one, and the results keep them.
    ///
    /// Parameters
    /// ----------
    /// messages : array_like of int
    ///     The messages, with the shape ``(..., dynamic_range)``. Shorter rows are padded with
    ///     zeros. The page "Input, warnings and limits" lists the kinds of array that are read.
    /// out : sequence of numpy.ndarray or numpy.ndarray, optional
    ///     An integer array to fill for each modulus, or one array with the moduli on its first
    ///     axis. It must not overlap the input. After an exception, its contents are undefined.
    /// packed : bool, default False
    ///     Whether the rows of the input and of the result hold eight coefficients in each byte, as
    ///     ``np.packbits(..., axis=-1, bitorder="little")`` lays them out. This is only for GF(2).
    /// threads : int, optional
    ///     The most threads to use. The default is one for every core.
    ///
    /// Returns
    /// -------
    /// tuple of numpy.ndarray
    ///     For each modulus ``m``, its residues in an array of the shape ``(..., m.degree)``. New
    ///     arrays keep the dtype of the input if that is an integer dtype that holds ``q - 1``.
    ///     Otherwise they take the narrowest unsigned dtype that does.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If a message has too high a degree, if an item cannot be read as an element of the
    ///     field, if ``out`` has the wrong shape or overlaps the input, or if ``packed=True`` is
    ///     given for another field than GF(2).
    /// TypeError
    ///     If ``out`` does not consist of numpy arrays of integers.
    ///
    /// Warns
    /// -----
    /// UserWarning
    ///     If messages of the dtype uint8 hold bytes that are too large for a prime field. They are
    ///     reduced modulo `p`, and so come back changed.
    ///
    /// Examples
    /// --------
    /// The two messages are x^5 + 1 and x.
    ///
    /// >>> code = RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"])
    /// >>> [r.tolist() for r in code.encode_batch([[1, 0, 0, 0, 0, 1], [0, 1, 0, 0, 0, 0]])]
    /// [[[1, 1, 0], [0, 1, 0]], [[1, 0, 1, 1], [0, 1, 0, 0]]]
    ///
    /// When they are packed, each of these rows fits in one byte.
    ///
    /// >>> [r.tolist() for r in code.encode_batch([[0b100001], [0b10]], packed=True)]
    /// [[[3], [2]], [[13], [2]]]
    #[pyo3(signature = (messages, *, out=None, packed=Given(None), threads=None))]
    #[pyo3(text_signature = "($self, messages, *, out=None, packed=False, threads=None)")]
    fn encode_batch<'py>(
        &self,
        messages: &Object<'py>,
        out: Option<&Object<'py>>,
        packed: Given<'py>,
        threads: Option<&Object<'py>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let options = BatchOptions::new(self.code.field(), packed, threads)?;
        encode::encode(&self.code, messages, out, options)
    }

    /// Recovers many messages at once, as `reconstruct` does for one.
    ///
    /// Parameters
    /// ----------
    /// residues : sequence of array_like or None
    ///     For each modulus ``m``, an array of the shape ``(..., m.degree)``, as `encode_batch`
    ///     gives them. Each row holds the coefficients of one residue, lowest first. ``None``
    ///     stands for a residue that is lost in every row.
    /// out : numpy.ndarray, optional
    ///     An integer array to fill with the messages. It must not overlap the input. After an
    ///     exception, its contents are undefined.
    /// packed : bool, default False
    ///     Whether rows over GF(2) hold eight coefficients in each byte, as in `encode_batch`.
    /// threads : int, optional
    ///     The most threads to use. The default is one for every core.
    /// return_valid : bool, default False
    ///     Whether to flag the rows that are not valid, instead of raising an exception. A row is
    ///     *valid* if enough of its residues are left, and they pass the code's checks.
    /// lost : array_like of bool, optional
    ///     The losses that differ from row to row. The last axis has a flag for each modulus, which
    ///     is ``True`` where that residue is lost. The other axes broadcast to those of the rows.
    ///
    /// Returns
    /// -------
    /// messages : numpy.ndarray
    ///     Each message plus the error of its `reference` residue, in an array of the shape
    ///     ``(..., dynamic_range)``. A row that is not valid is zero. The dtype is chosen as in
    ///     `encode_batch`.
    /// valid : numpy.ndarray of bool
    ///     Whether each row is valid. It is returned only with ``return_valid=True``.
    ///
    /// Raises
    /// ------
    /// InconsistentResiduesError
    ///     If a row is not valid, unless ``return_valid=True``.
    /// ValueError
    ///     If so many entries of ``residues`` are ``None`` that the rest do not suffice, even with
    ///     ``return_valid=True``. Also if an array has the wrong shape, or if a residue does not
    ///     have a lower degree than its modulus.
    /// TypeError
    ///     If ``lost`` is not boolean, or if ``out`` is not a numpy array of integers.
    ///
    /// Notes
    /// -----
    /// A valid row has passed the checks, and may still be wrong. A row of random residues passes
    /// with the probability ``q ** -redundancy``. Each loss leaves fewer checks, and if none is
    /// left, every row is valid.
    ///
    /// Examples
    /// --------
    /// >>> code = RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"])
    /// >>> r1, r2 = code.encode_batch([[1, 0, 0, 0, 0, 1], [0, 1, 0, 0, 0, 0]])
    /// >>> r1[:, 0] ^= 1
    /// >>> code.reconstruct_batch([r1, r2])
    /// array([[1, 0, 0, 0, 0, 1],
    ///        [0, 1, 0, 0, 0, 0]], dtype=uint8)
    ///
    /// This code needs both residues, so a row that has lost one is not valid.
    ///
    /// >>> lost = [[False, False], [True, False]]
    /// >>> messages, valid = code.reconstruct_batch([r1, r2], lost=lost, return_valid=True)
    /// >>> valid.tolist(), messages[1].tolist()
    /// ([True, False], [0, 0, 0, 0, 0, 0])
    #[pyo3(signature = (residues, *, out=None, packed=Given(None), threads=None, return_valid=Given(None), lost=None))]
    #[pyo3(
        text_signature = "($self, residues, *, out=None, packed=False, threads=None, return_valid=False, lost=None)"
    )]
    fn reconstruct_batch<'py>(
        &self,
        residues: &Object<'py>,
        out: Option<&Object<'py>>,
        packed: Given<'py>,
        threads: Option<&Object<'py>>,
        return_valid: Given<'py>,
        lost: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        let options = BatchOptions::new(self.code.field(), packed, threads)?;
        let return_valid = return_valid.flag_or(false, &"return_valid")?;
        let on_failure = if return_valid { OnFailure::Flag } else { OnFailure::Raise };
        let arguments = DecodeArguments { residues, lost, out };
        let decoded = decode(&self.code, arguments, on_failure, options)?;
        match decoded.valid {
            Some(valid) => (decoded.messages, valid).into_bound_py_any(residues.py()),
            None => Ok(decoded.messages),
        }
    }

    /// Recovers many messages and names their wrong residues, as `correct` does for one.
    ///
    /// A row is *valid* if some message lies within the radius, which is the number of residues
    /// that may be wrong by any amount. Any other row raises no exception: it is flagged, and its
    /// message is zero.
    ///
    /// Parameters
    /// ----------
    /// residues : sequence of array_like or None
    ///     An array of rows for each modulus, or ``None`` for a lost one, as in
    ///     `reconstruct_batch`.
    /// lost : array_like of bool, optional
    ///     The residues that each row has lost, as in `reconstruct_batch`.
    /// radius : int, optional
    ///     The most wrong residues to look for in a row, as in `correct`.
    /// weighted : bool, default False
    ///     Whether a long residue counts for more than a short one, as in `correct`.
    /// out : numpy.ndarray, optional
    ///     An integer array to fill with the messages, as in `reconstruct_batch`.
    /// packed : bool, default False
    ///     Whether rows over GF(2) hold eight coefficients in each byte, as in `encode_batch`.
    /// threads : int, optional
    ///     The most threads to use. The default is one for every core.
    ///
    /// Returns
    /// -------
    /// CorrectedBatch
    ///     The named tuple ``(messages, valid, wrong)``. ``wrong`` is boolean, and its last axis
    ///     has a flag for each modulus. If the residues have different bounds, it may name an
    ///     innocent residue, as in `correct`.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If every entry of ``residues`` is ``None``, if an array does not fit its modulus, or if
    ///     `correct` would refuse ``radius``, ``weighted`` or a search.
    /// TypeError
    ///     If ``lost`` is not boolean, or if ``out`` is not a numpy array of integers.
    ///
    /// Notes
    /// -----
    /// A row with more wrong residues than the radius can lie within the radius of another message.
    /// It is then valid and wrong. For random residues, the chance of that is at most the sum of
    /// ``q ** -c`` over all the ways to leave out ``radius`` of the residues that arrived, where c
    /// is the number of checks among the rest. The proof is under result 11 of the theory pages.
    ///
    /// Each loss leaves fewer checks. With ``distance - 1`` residues lost there may be none, and
    /// then every row is valid.
    ///
    /// Examples
    /// --------
    /// The third residue of the second message is changed.
    ///
    /// >>> points = [PrimeFieldPoly([-point, 1], 7) for point in range(4)]
    /// >>> code = RobustCRT(points, max_error_degree=-1, dynamic_range=2)
    /// >>> residues = code.encode_batch([[1, 1], [2, 3]])
    /// >>> residues[2][1] += 1
    /// >>> messages, valid, wrong = code.correct_batch(residues)
    /// >>> messages.tolist(), valid.tolist(), wrong[1].tolist()
    /// ([[1, 1], [2, 3]], [True, True], [False, False, True, False])
    #[pyo3(signature = (residues, *, lost=None, radius=None, weighted=Given(None), out=None, packed=Given(None), threads=None))]
    #[pyo3(
        text_signature = "($self, residues, *, lost=None, radius=None, weighted=False, out=None, packed=False, threads=None)"
    )]
    #[expect(clippy::too_many_arguments)]
    fn correct_batch<'py>(
        &self,
        residues: &Object<'py>,
        lost: Option<&Object<'py>>,
        radius: Option<&Object<'py>>,
        weighted: Given<'py>,
        out: Option<&Object<'py>>,
        packed: Given<'py>,
        threads: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        static RESULT: Import = Import::new("robust_crt", "CorrectedBatch");
        let options = BatchOptions::new(self.code.field(), packed, threads)?;
        let on_failure = OnFailure::Correct(read_tolerance(radius, weighted)?);
        let arguments = DecodeArguments { residues, lost, out };
        let decoded = decode(&self.code, arguments, on_failure, options)?;
        call(RESULT.get(residues.py())?, (decoded.messages, decoded.valid, decoded.wrong))
    }

    /// Multiplies two batches of messages by working only on their residues.
    ///
    /// For each modulus, the residues in ``a`` are multiplied by those in ``b``, and reduced by
    /// that modulus. The results are the residues of the products of the messages. A product can be
    /// reconstructed from them if its degree is below `dynamic_range`.
    ///
    /// Parameters
    /// ----------
    /// a : sequence of array_like or None
    ///     The residues of the first factors: an array of rows for each modulus, or ``None`` for a
    ///     lost one, as in `reconstruct_batch`.
    /// b : sequence of array_like or None
    ///     The residues of the second factors, in the same form. The rows of ``a`` and ``b``
    ///     broadcast together, so one factor can multiply a whole batch.
    /// out : sequence of numpy.ndarray or numpy.ndarray, optional
    ///     The arrays to fill, as in `encode_batch`. They must not overlap ``a`` or ``b``. The
    ///     entry for a lost residue is ignored.
    /// packed : bool, default False
    ///     Whether rows over GF(2) hold eight coefficients in each byte, as in `encode_batch`.
    /// threads : int, optional
    ///     The most threads to use. The default is one for every core.
    ///
    /// Returns
    /// -------
    /// tuple of numpy.ndarray or None
    ///     An array of residues for each modulus, with a dtype chosen as in `encode_batch`. An
    ///     entry is ``None`` if it is ``None`` in either ``a`` or ``b``.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the rows do not broadcast together, if an array does not fit its modulus, or if
    ///     ``out`` has the wrong shape or overlaps an input.
    /// TypeError
    ///     If ``a`` or ``b`` is not a sequence of arrays, or if ``out`` does not consist of numpy
    ///     arrays of integers.
    ///
    /// Examples
    /// --------
    /// Over GF(7), the messages 1 + x and 2x are each multiplied by 3 + x.
    ///
    /// >>> code = RobustCRT([PrimeFieldPoly([-point, 1], 7) for point in range(3)])
    /// >>> a = code.encode_batch([[1, 1], [0, 2]])
    /// >>> b = code.encode_batch([3, 1])
    /// >>> code.reconstruct_batch(code.multiply_batch(a, b)).tolist()
    /// [[3, 4, 1], [0, 6, 2]]
    #[pyo3(signature = (a, b, *, out=None, packed=Given(None), threads=None))]
    #[pyo3(text_signature = "($self, a, b, *, out=None, packed=False, threads=None)")]
    fn multiply_batch<'py>(
        &self,
        a: &Object<'py>,
        b: &Object<'py>,
        out: Option<&Object<'py>>,
        packed: Given<'py>,
        threads: Option<&Object<'py>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let options = BatchOptions::new(self.code.field(), packed, threads)?;
        encode::multiply(&self.code, a, b, out, options)
    }

    fn __eq__(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        self.key(py)?.eq(other.key(py)?)
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        self.key(py)?.hash()
    }

    fn __repr__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        // Python joins the parts, since it raises `MemoryError` if they are too long.
        let template = PyString::new(py, "RobustCRT({!r}, max_error_degree={}, dynamic_range={})");
        let moduli = self.moduli(py)?.cast::<PyTuple>()?.to_list();
        template.call_method1("format", (moduli, self.max_error_degree(py)?, self.dynamic_range()))
    }

    /// The pickle format: a call of the class with the moduli and both bounds.
    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let py = slf.py();
        let code = slf.get();
        let arguments = (code.moduli(py)?,);
        let keywords = PyDict::new(py);
        keywords.set_item("max_error_degree", code.max_error_degree(py)?)?;
        keywords.set_item("dynamic_range", code.dynamic_range())?;
        pickled_as_call(slf.get_type(), arguments, keywords)
    }
}

impl RobustCrt {
    /// Reads a word as one object for each modulus.
    #[inline]
    fn entries<'py>(&self, residues: &Object<'py>) -> PyResult<input::ListEntries<'py>> {
        // One word is paired with no other argument, so there is nothing to warn of.
        let mut dropped = input::Dropped::new(input::ReadAs::Element);
        let entries =
            input::single_word(residues, self.code.field(), self.code.degrees(), &mut dropped)?;
        either!(&self.code, |code| code.system().check_residue_count(entries.len()))?;
        Ok(entries)
    }

    /// What equality and the hash depend on.
    fn key<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        (self.moduli(py)?, self.max_error_degree(py)?, self.dynamic_range()).into_bound_py_any(py)
    }
}

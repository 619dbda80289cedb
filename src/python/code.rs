//! The compiled base class of `RobustCRT`. Its public methods are those where a call's own cost
//! matters; `robust_crt._code` adds the rest.

use std::borrow::Cow;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use smallvec::SmallVec;

use super::batch::{self, Fault, Rows};
use super::compute::{compute, compute_long};
use super::input;
use super::polynomial::Class;
use super::stored::{ByField, Stored};
use crate::crt::{Choice, Code};
use crate::poly::{BinaryPoly, DensePoly};

type Object<'py> = Bound<'py, PyAny>;

#[pyclass(frozen, subclass, name = "Code", module = "robust_crt._core")]
pub struct PyCode {
    pub code: ByField<Code<BinaryPoly>, Code<DensePoly>>,
    class: Class,
    /// A bound on the word operations in building a decoder and using it once.
    work: usize,
}

/// Calls `task` with `residues` as polynomials over the code's field, and `None` where lost.
#[inline]
fn with_word<P: Stored, R>(
    code: &Code<P>,
    residues: &Object<'_>,
    task: impl FnOnce(&[Option<&P>]) -> PyResult<R>,
) -> PyResult<R> {
    let entries = input::residues(residues, code.field())?;
    code.check_residue_count(entries.len())?;
    let mut polys = SmallVec::<[Option<Cow<'_, P>>; 4]>::new();
    for (i, entry) in entries.iter().enumerate() {
        let read = || input::polynomial(entry, code.field(), format_args!("residues[{i}]"));
        let residue = (!entry.is_none()).then(read).transpose()?;
        // Short text can stand for a large polynomial, so none is kept unchecked.
        if let Some(Cow::Owned(converted)) = &residue {
            code.check_residue(i, converted)?;
        }
        polys.push(residue);
    }
    task(&polys.iter().map(Option::as_deref).collect::<SmallVec<[_; 4]>>())
}

#[pymethods]
impl PyCode {
    #[new]
    fn new(
        moduli: &Object<'_>,
        level: Option<&Object<'_>>,
        max_error_degree: Option<&Object<'_>>,
        dynamic_range: Option<&Object<'_>>,
    ) -> PyResult<Self> {
        let read = |value: Option<_>, name| value.map(|value| input::word(value, name)).transpose();
        let asked = (
            read(level, "level")?,
            read(max_error_degree, "max_error_degree")?,
            read(dynamic_range, "dynamic_range")?,
        );
        let choice = match asked {
            (level, None, None) => Choice::Level(level.unwrap_or(1)),
            (None, Some(degree), None) => Choice::ErrorDegree(degree),
            (None, None, Some(range)) => Choice::Range(range),
            (None, Some(max_error_degree), Some(range)) => Choice::Both { max_error_degree, range },
            _ => {
                return Err(PyValueError::new_err(
                    "give either level, or max_error_degree and dynamic_range; a level fixes both",
                ));
            }
        };
        let (py, moduli) = (moduli.py(), input::Moduli::new(moduli, 2)?);
        let code = by_field!(moduli.field, P => {
            let moduli = moduli.read::<P>()?;
            compute_long(py, || Code::new(moduli, choice))??
        });
        let work = either!(&code, |code| {
            let (size, words): (usize, usize) =
                (code.degrees().sum(), code.moduli().iter().map(|m| m.words()).sum());
            size.saturating_mul(words).saturating_mul(code.degrees().len())
        });
        Ok(Self { code, class: moduli.class, work })
    }

    /// The moduli, as given.
    ///
    /// >>> RobustCRT([GF2Poly("x^3 + x"), "x^2 + x"]).moduli
    /// (GF2Poly("x^3 + x"), GF2Poly("x^2 + x"))
    #[getter]
    fn moduli<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        either!(&self.code, |code| self.class.wrap_all(py, code.moduli().into_iter().cloned()))
    }

    /// The prime of the field.
    ///
    /// >>> RobustCRT([PrimeFieldPoly("x + 1", 7), "x + 2"]).p
    /// 7
    #[getter]
    fn p(&self) -> u64 {
        either!(&self.code, |code| code.field().p())
    }

    /// The highest degree that the error in each residue may have, or -1 for no errors.
    ///
    /// >>> RobustCRT([GF2Poly("x^8 + x^2"), "x^9 + x^3 + x^2"], dynamic_range=15).max_error_degree
    /// 1
    #[getter]
    fn max_error_degree(&self) -> i64 {
        either!(&self.code, |code| code.bounds().max_error_degree())
    }

    /// Messages have degree below this, so it is also their number of coefficients.
    ///
    /// >>> RobustCRT([GF2Poly("x^8 + x^2"), "x^9 + x^3 + x^2"], max_error_degree=1).dynamic_range
    /// 15
    #[getter]
    fn dynamic_range(&self) -> usize {
        either!(&self.code, |code| code.bounds().range)
    }

    /// The number of linear checks on a word. At 0, an error past the bound cannot be noticed.
    ///
    /// >>> moduli = [GF2Poly("x^8 + x^2"), "x^9 + x^3 + x^2"]
    /// >>> RobustCRT(moduli).redundancy, RobustCRT(moduli, max_error_degree=0).redundancy
    /// (0, 1)
    #[getter]
    fn redundancy(&self) -> usize {
        either!(&self.code, |code| code.redundancy())
    }

    /// The fewest residues whose loss makes the bounds infeasible, and at most all of them.
    ///
    /// With ``max_error_degree=-1`` it is the minimum Hamming distance. Outside the classical
    /// cases it takes a search, and raises ``ValueError`` if that could pass 65,536 subsets.
    ///
    /// >>> points = [PrimeFieldPoly([-point, 1], 7) for point in range(6)]
    /// >>> RobustCRT(points, dynamic_range=2).distance
    /// 5
    #[getter]
    fn distance(&self, py: Python<'_>) -> PyResult<usize> {
        Ok(compute_long(py, || either!(&self.code, |code| code.distance()))??)
    }

    /// The residues of the message ``a``, whose degree must be below ``dynamic_range``.
    ///
    /// >>> RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]).encode("x^5 + 1")
    /// (GF2Poly("x + 1"), GF2Poly("x^3 + x^2 + 1"))
    fn encode<'py>(&self, a: &Object<'py>) -> PyResult<Object<'py>> {
        either!(&self.code, |code| {
            let message = input::polynomial(a, code.field(), "a")?;
            self.class.wrap_all(a.py(), compute(a.py(), self.work, || code.encode(&message))??)
        })
    }

    /// The message plus the reference residue's own error.
    ///
    /// The reference is the modulus of highest degree, and the last among equals. ``None`` stands
    /// for a lost residue, where the others suffice; the reference is then chosen among them.
    /// Raises ``InconsistentResiduesError`` if a check fails.
    ///
    /// >>> code = RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"])
    /// >>> r1, r2 = code.encode("x^5 + x")
    /// >>> code.reconstruct([r1 + 1, r2]), code.reconstruct([r1, r2 + 1])
    /// (GF2Poly("x^5 + x"), GF2Poly("x^5 + x + 1"))
    fn reconstruct<'py>(&self, residues: &Object<'py>) -> PyResult<Object<'py>> {
        let py = residues.py();
        either!(&self.code, |code| with_word(code, residues, |word| {
            self.class.wrap(py, compute(py, self.work, || code.reconstruct(word))??)
        }))
    }

    /// ``(reconstruction, indices)``: ``reconstruct``, less the residues that are grossly wrong.
    ///
    /// With f residues ``None``, t wrong by any amount and the rest wrong up to
    /// ``max_error_degree``, it succeeds whenever ``2t + f < distance``. The reference is chosen
    /// among the rest. If no message lies within that radius, it raises
    /// ``InconsistentResiduesError``.
    ///
    /// >>> code = RobustCRT([PrimeFieldPoly([-point, 1], 7) for point in range(6)], dynamic_range=2)
    /// >>> [int(r(0)) for r in code.encode("x + 1")]
    /// [1, 2, 3, 4, 5, 6]
    /// >>> code.correct([1, 0, 3, None, 5, 6])
    /// (PrimeFieldPoly("x + 1", 7), (1,))
    fn correct<'py>(&self, residues: &Object<'py>) -> PyResult<(Object<'py>, Bound<'py, PyTuple>)> {
        let py = residues.py();
        either!(&self.code, |code| with_word(code, residues, |word| {
            let (reconstruction, wrong) = compute_long(py, || code.correct(word))??;
            Ok((self.class.wrap(py, reconstruction)?, PyTuple::new(py, wrong)?))
        }))
    }

    /// The proof that no decoder has a longer range at this ``max_error_degree``.
    ///
    /// It is a monic polynomial of the least degree above ``max_error_degree`` whose residues all
    /// look like errors. As a message, it could not be told from zero.
    ///
    /// >>> code = RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^3 + x"], level=2)
    /// >>> w = code.witness()
    /// >>> w.degree == code.dynamic_range, max((w % m).degree for m in code.moduli)
    /// (True, 1)
    fn witness<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        either!(&self.code, |code| self.class.wrap(py, compute(py, self.work, || code.witness())??))
    }

    /// The degrees of the moduli.
    fn _degrees(&self) -> Vec<usize> {
        either!(&self.code, |code| code.degrees().collect())
    }

    /// The error degree and the range of each level, and whether there is a sigma chain.
    fn _levels(&self) -> (Vec<i64>, Vec<usize>, bool) {
        either!(&self.code, |code| {
            let corners = code.levels().corners().iter();
            let (degrees, ranges) =
                corners.map(|corner| (corner.max_error_degree(), corner.range)).unzip();
            (degrees, ranges, code.degrees().len() == 2 && code.levels().beats_reference())
        })
    }

    /// The case of Algorithm 1, its remainders, and q21, k2 and the reconstruction.
    fn _trace<'py>(&self, residues: &Object<'py>) -> PyResult<(u8, Object<'py>, Object<'py>)> {
        let py = residues.py();
        either!(&self.code, |code| with_word(code, residues, |word| {
            let lost =
                || PyValueError::new_err("trace needs every residue; reconstruct accepts None");
            let word: Vec<_> = word.iter().copied().collect::<Option<_>>().ok_or_else(lost)?;
            let trace = compute(py, self.work, || code.trace(&word))??;
            let values = self.class.wrap_all(py, [trace.q21, trace.k2, trace.reconstruction])?;
            Ok((trace.case, self.class.wrap_all(py, trace.remainders)?, values))
        }))
    }

    fn _encode_rows(
        &self,
        py: Python<'_>,
        messages: Rows<'_>,
        residues: Vec<Rows<'_>>,
        rows: usize,
        threads: Option<usize>,
    ) -> PyResult<Option<Fault>> {
        batch::run(py, &[messages], &residues, None, rows, threads, |task| {
            Ok(either!(&self.code, |code| code.with_encoder(code.bounds().range, rows, task)))
        })
    }

    fn _decode_rows(
        &self,
        py: Python<'_>,
        residues: Vec<Option<Rows<'_>>>,
        out: Rows<'_>,
        valid: Option<Rows<'_>>,
        rows: usize,
        threads: Option<usize>,
    ) -> PyResult<Option<Fault>> {
        let present = crate::crt::positions(&residues);
        let inputs: Vec<_> = residues.into_iter().flatten().collect();
        let fault = batch::run(py, &inputs, &[out], valid, rows, threads, |task| {
            either!(&self.code, |code| code.with_decoder(&present, rows, task))
        })?;
        Ok(fault.map(|(input, row)| (input.map(|input| present[input]), row)))
    }
}

//! The class `RealCRT`.

mod build;
mod units;

mod measured;

mod single;

mod calls;
mod design;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyInt, PyList, PyTuple, PyType};

use self::build::{BoundArguments, warn_of_rounded_moduli};
use self::calls::{candidate_count, fault_model};
pub use self::design::design_periods;
use self::measured::GivenArguments;
pub use self::units::ResidueUnit;
use super::Object;
use super::callback::{Import, call, pickled_as_call};
use super::compute::compute_long;
use super::input::{self, Dropped, Given, Numbers, ReadAs};
use crate::real::{ErrorModel, RealCode};

/// A code that recovers a real value from its noisy residues modulo several real numbers.
///
/// A *residue* is what is left of a value after whole multiples of a *modulus*, or period, are
/// taken away. A phase is an example. The number of whole periods is the *fold*, and a *folding* is
/// a choice of one fold for each modulus. This class finds the folding, and so the value, from
/// residues that each carry a small error.
///
/// A code has two bounds. Errors are strictly below ``max_error``, and values lie in the *range*
/// from ``start`` up to ``start + dynamic_range``. The range can be at most the least common
/// multiple (lcm) of the moduli, and a shorter range tolerates larger errors. The best pairs of
/// bounds are called *levels*, and `levels` lists them.
///
/// Give a level, or one or both bounds. A bound that you give is kept, and a missing one is made as
/// large as it can be.
///
/// Parameters
/// ----------
/// moduli : iterable of int, Fraction, Decimal, str or float
///     From 2 to 12 positive numbers, in any order. Text is a number such as ``"210/79"``. The
///     notes below say how floats are read.
/// level : int, optional
///     The level whose bounds the code takes. If neither a level nor a bound is given, it is level
///     1, which has the longest range.
/// max_error : float or sequence of float, optional
///     The error in a residue is strictly below this. It is one number, up to a quarter of the
///     least modulus, or one number for each modulus.
/// dynamic_range : float, optional
///     The length of the range of values.
/// start : float, default 0
///     The least value.
/// circular : bool, default True
///     Whether an error may wrap a residue around its modulus, as it does a phase. With
///     ``circular=False`` it may not. If ``start`` is 0, that allows a longer range, and gives the
///     published tables of levels.
///
/// Raises
/// ------
/// ValueError
///     If there are too few or too many moduli, a modulus or a bound is not a positive and finite
///     number, the level does not exist, or a level is given together with a bound. Also if the
///     moduli cannot meet the bounds, in which case the message gives the nearest bounds that they
///     can meet, or if a size is past those in "Input, warnings and limits".
/// TypeError
///     If an argument has the wrong type. The moduli need an order, so a ``set`` is refused.
///
/// Warns
/// -----
/// UserWarning
///     If the moduli seem to have been rounded, as when a data sheet gives 1.874 for 1.8737. Such
///     moduli appear to have a vast range at a tiny ``max_error``. The warning names the level that
///     was probably meant. It is given if you pass neither a level nor a bound, a float modulus is
///     not whole, and ``max_error`` comes out under a thousandth of the least modulus. Pass
///     ``level=1`` to keep such a code without the warning.
///
/// See Also
/// --------
/// design_periods : Choose the moduli that tolerate the most noise.
/// RobustCRT : The same idea for polynomials.
///
/// Notes
/// -----
/// A float stands for its shortest decimal, so the float 0.1 means one tenth. Periods such as
/// 1920/70 cannot be written exactly, so multiples of the moduli that agree to within rounding are
/// taken as equal.
///
/// The rounding that counts is that of the float's own type. A float32 or float16 becomes the
/// float64 that makes those multiples agree, and a ``dynamic_range`` that misses their lcm by as
/// little is taken to be the lcm. A float32 that is whole, or has at most five digits, is taken as
/// exact.
///
/// A code is immutable, and threads can share it. It can be compared, hashed and pickled.
///
/// Examples
/// --------
/// >>> code = RealCRT([42, 45, 48], dynamic_range=1920)
/// >>> code.max_error, code.encode(1000)
/// (0.75, (34.0, 10.0, 40.0))
/// >>> code.reconstruct([34.5, 9.5, 40.25])
/// 1000.0
///
/// To tolerate errors that are twice as large, these moduli need a shorter range.
///
/// >>> RealCRT([42, 45, 48], max_error=1.5).dynamic_range
/// 672.0
#[pyclass(frozen, subclass, name = "RealCRT", module = "robust_crt")]
pub struct RealCrt {
    pub code: RealCode,
    /// The moduli as Python numbers, which are exact where the core's floats are not.
    moduli: Py<PyTuple>,
    /// The argument as it was given. The core's range is also circular wherever `start` is not 0.
    circular: bool,
}

#[pymethods]
impl RealCrt {
    #[new]
    #[pyo3(signature = (moduli, *, level=None, max_error=None, dynamic_range=None, start=Given(None), circular=Given(None)))]
    #[pyo3(
        text_signature = "(moduli, *, level=None, max_error=None, dynamic_range=None, start=0, circular=True)"
    )]
    fn new<'py>(
        moduli: &Object<'py>,
        level: Option<&Object<'py>>,
        max_error: Option<&Object<'py>>,
        dynamic_range: Option<&Object<'py>>,
        start: Given<'py>,
        circular: Given<'py>,
    ) -> PyResult<Self> {
        let mut dropped = Dropped::new(ReadAs::Length);
        let (moduli, periods) = input::periods(moduli, &mut dropped)?;
        let bounds = BoundArguments { level, max_error, dynamic_range };
        let asked = bounds.read(periods.count, &mut dropped)?;
        let start = match start.0 {
            Some(start) => input::finite(&dropped.bare(&start, &"start")?, &"start")?,
            None => 0.0,
        };
        dropped.warn()?;
        let circular = circular.flag_or(true, &"circular")?;
        let model = if circular { ErrorModel::Circular } else { ErrorModel::NonCircular };
        let code = compute_long(moduli.py(), || RealCode::new(periods, asked, start, model))??;
        if bounds.are_absent() {
            warn_of_rounded_moduli(&code, &moduli)?;
        }
        Ok(Self { code, moduli: moduli.unbind(), circular })
    }

    /// Build the code whose moduli are ``span / f``, for each frequency ``f``.
    ///
    /// The moduli are the periods of the measurements. They are worked out as exact fractions, so
    /// no rounding can spoil their common period.
    ///
    /// Parameters
    /// ----------
    /// frequencies : iterable of int, Fraction, Decimal, str or float
    ///     From 2 to 12 positive numbers, each of which says how many periods fit into ``span``.
    /// span : int, Fraction, Decimal, str or float, default 1
    ///     The period at the frequency 1. If the frequencies are numbers of fringes on a screen, it
    ///     is the width of the screen. If they are in hertz, as for a time-of-flight camera, it is
    ///     half the speed of light.
    /// **options
    ///     The keyword arguments of `RealCRT`, which are ``level``, ``max_error``,
    ///     ``dynamic_range``, ``start`` and ``circular``.
    ///
    /// Returns
    /// -------
    /// RealCRT
    ///     The code, with its moduli in the order of the frequencies.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If a frequency or ``span`` is not a positive and finite number, or `RealCRT` refuses the
    ///     moduli or the bounds.
    /// TypeError
    ///     If an argument has the wrong type, or an option is unknown.
    ///
    /// Examples
    /// --------
    /// >>> camera = RealCRT.from_frequencies([64, 58, 53], span=1920)
    /// >>> camera.moduli, camera.dynamic_range
    /// ((30, Fraction(960, 29), Fraction(1920, 53)), 1920.0)
    #[classmethod]
    #[pyo3(signature = (frequencies, span=Given(None), **options))]
    #[pyo3(text_signature = "($cls, frequencies, span=1, **options)")]
    fn from_frequencies<'py>(
        cls: &Bound<'py, PyType>,
        frequencies: &Object<'py>,
        span: Given<'py>,
        options: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Object<'py>> {
        let span = match span.0 {
            Some(span) => span,
            None => 1.into_bound_py_any(cls.py())?,
        };
        cls.call((input::periods_of_frequencies(frequencies, &span)?,), options)
    }

    /// The moduli, or periods, as a tuple in the order in which they were given.
    ///
    /// Floats come back as floats, and all others as integers or fractions. A float32 or float16
    /// comes back as the float64 that it was taken to stand for.
    ///
    /// Examples
    /// --------
    /// >>> RealCRT([3, "7/2", 0.1]).moduli
    /// (3, Fraction(7, 2), 0.1)
    #[getter]
    fn moduli<'py>(&self, py: Python<'py>) -> Bound<'py, PyTuple> {
        self.moduli.bind(py).clone()
    }

    /// The least value that the code handles.
    ///
    /// Values lie from ``start`` up to ``start + dynamic_range``.
    ///
    /// Examples
    /// --------
    /// >>> RealCRT([3, 5], start=-7.5).reconstruct([2, 4])
    /// -1.0
    #[getter]
    fn start(&self) -> f64 {
        self.code.range().start
    }

    /// Whether an error may wrap a residue around its modulus.
    ///
    /// A residue is the remainder of the value by one period, the modulus. If this is true, the
    /// error is added before the remainder is taken, as with a phase. Modulo 42, the residue 41.9
    /// with an error of 0.3 then reads as 0.2. If it is false, the error is added afterwards, and
    /// the same residue reads as 42.2.
    ///
    /// Errors that do not wrap allow a longer range of values, but only if `start` is 0. Result 2
    /// of the theory page on real moduli says why.
    ///
    /// Examples
    /// --------
    /// >>> [RealCRT([234, 377], level=2, circular=c).dynamic_range for c in (True, False)]
    /// [1865.5, 1885.0]
    #[getter]
    fn circular(&self) -> bool {
        self.circular
    }

    /// The bound on the error in each residue, which is the reading modulo one period.
    ///
    /// Errors must be strictly below it. It is a float, or a tuple with a float for each modulus if
    /// their bounds differ.
    ///
    /// Examples
    /// --------
    /// >>> RealCRT([42, 45, 48], dynamic_range=600).max_error
    /// 1.5
    /// >>> RealCRT([42, 45, 48], max_error=[0.5, 1, 1]).max_error
    /// (0.5, 1.0, 1.0)
    #[getter]
    fn max_error<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let bounds = self.code.bounds();
        match bounds.common_error() {
            Some(error) => error.into_bound_py_any(py),
            None => Ok(PyTuple::new(py, &bounds.errors)?.into_any()),
        }
    }

    /// The length of the range of values.
    ///
    /// Values are at least `start`, and below ``start + dynamic_range``. The range is at most the
    /// least common multiple (lcm) of the moduli. If it is the whole lcm, its two ends are one
    /// point, as on a circle.
    ///
    /// If the range is within twice the least `max_error` of the lcm, errors can make one end look
    /// like the other. Results are then right modulo the lcm, and those of `reconstruct` without
    /// ``sigma`` may lie just past the end of the range.
    ///
    /// Examples
    /// --------
    /// >>> RealCRT([42, 45, 48]).dynamic_range
    /// 5040.0
    ///
    /// Here the value 0, with errors of -0.3, comes back as -0.3 modulo the lcm of 5040.
    ///
    /// >>> RealCRT([42, 45, 48], dynamic_range=5039).reconstruct([-0.3, -0.3, -0.3])
    /// 5039.7
    #[getter]
    fn dynamic_range(&self) -> f64 {
        self.code.range().length
    }

    /// The number of the level that has this code's bounds, or ``None`` between levels.
    ///
    /// A *level* is one of the best pairs of `max_error` and `dynamic_range` that the moduli allow.
    /// `levels` lists them, and they are numbered from 1.
    ///
    /// Examples
    /// --------
    /// >>> RealCRT([42, 45, 48], max_error=1.5).level, RealCRT([42, 45, 48], max_error=1).level
    /// (2, None)
    #[getter]
    fn level(&self) -> Option<usize> {
        self.code.level()
    }

    /// The table of the best pairs of error bound and range for these moduli.
    ///
    /// A shorter range of values tolerates larger errors. Each step of that trade is a *level*, and
    /// no decoder can do better than these levels. Level 1 has the longest range.
    ///
    /// The table is a `RealLevelTable`, which is a sequence of `RealLevel` records with the fields
    /// ``level``, ``max_error`` and ``dynamic_range``. Its method ``plot`` draws it, and
    /// ``to_dict`` gives its columns. It is always the table for one error bound that all moduli
    /// share, even if this code has a bound for each. Result 2 of the theory page on real moduli
    /// derives it.
    ///
    /// Examples
    /// --------
    /// >>> RealCRT([42, 45, 48]).levels
    /// level  max_error  dynamic_range
    ///     1       0.75           5040
    ///     2        1.5            672
    #[getter]
    fn levels<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        static TABLE: Import = Import::new("robust_crt", "RealLevelTable");
        let table_class = TABLE.get(py)?;
        let levels = self.code.levels();
        let max_errors: Vec<f64> = levels.iter().map(|level| level.max_error).collect();
        let ranges: Vec<f64> = levels.iter().map(|level| level.range).collect();
        call(table_class, (max_errors, ranges))
    }

    /// Find the least gap between two values that errors can hide.
    ///
    /// Two values that are just further apart than this gap can give the same residues (their
    /// readings modulo each period), with every error below `max_error`. No decoder could tell them
    /// apart, so the gap is the longest range that these errors allow. Gaps as small as the errors
    /// themselves do not count. Result 1 of the theory page on real moduli has the proof.
    ///
    /// Returns
    /// -------
    /// float
    ///     The gap, in the unit of the value.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the gap is too many times the error bound for floats to resolve. The page "Input,
    ///     warnings and limits" gives that limit.
    ///
    /// Examples
    /// --------
    /// This code has a range of 500, but its errors would allow one of 672.
    ///
    /// >>> RealCRT([42, 45, 48], max_error=1.5, dynamic_range=500).witness()
    /// 672.0
    fn witness(&self, py: Python<'_>) -> PyResult<f64> {
        Ok(compute_long(py, || self.code.witness())??)
    }

    /// Compute the residues of a number or an array.
    ///
    /// A *residue* is what is left of the value after whole multiples of one modulus are taken
    /// away. By default it lies from 0 up to that modulus.
    ///
    /// Parameters
    /// ----------
    /// x : float or array_like
    ///     The values, which need not lie in the code's range. A value that is ``None``, NaN,
    ///     infinite or masked gives NaN.
    /// radians : bool, default False
    ///     If true, each residue is a phase from 0 to 2π.
    /// full_scale : float or sequence of float, optional
    ///     What one whole period reads as, as in `reconstruct`. Each residue then lies from 0 to
    ///     this.
    ///
    /// Returns
    /// -------
    /// tuple of float or tuple of numpy.ndarray
    ///     One item for each modulus. It is a float if ``x`` is a number, and otherwise a float64
    ///     array with the shape of ``x``.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If ``full_scale`` is zero or is given together with ``radians=True``, or if ``radians``
    ///     is a number such as 360.
    /// TypeError
    ///     If ``x`` holds anything but real numbers, such as text.
    ///
    /// Examples
    /// --------
    /// >>> RealCRT([4, 6]).encode([5, 11.5])
    /// (array([1. , 3.5]), array([5. , 5.5]))
    /// >>> RealCRT([4, 6]).encode(9, full_scale=360)
    /// (90.0, 180.0)
    #[pyo3(signature = (x, *, radians=Given(None), full_scale=None))]
    #[pyo3(text_signature = "($self, x, *, radians=False, full_scale=None)")]
    fn encode<'py>(
        &self,
        x: &Object<'py>,
        radians: Given<'py>,
        full_scale: Option<&Object<'py>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let py = x.py();
        let unit = ResidueUnit::new(self.code.moduli(), radians, full_scale)?;
        let mut dropped = Dropped::new(ReadAs::Length);
        let values = Numbers::new(x, &"x", &mut dropped)?;
        dropped.warn()?;
        let mut residues = Vec::with_capacity(self.code.moduli().len());
        for (&modulus, full_scale) in self.code.moduli().iter().zip(unit.full_scales) {
            residues.push(calls::encode_for_modulus(py, &values, modulus, full_scale)?);
        }
        PyTuple::new(py, residues)
    }

    /// Recover a value, or an array of values, from noisy residues.
    ///
    /// A *residue* is the value, plus an error, modulo one of the moduli. A *sample* has one
    /// residue for each modulus, and gives one value. The argument ``sigma`` chooses between two
    /// decoders.
    ///
    /// Without ``sigma``, the result has a guarantee. Whenever every error is below its
    /// `max_error`, the result is within the least `max_error` of the true value. It is NaN if no
    /// value explains the residues with such errors, or if two values tie with errors at exactly
    /// the bound. An error past the bound can also give a wrong value, with no sign of it.
    ///
    /// With ``sigma``, the result is the most likely value under normal noise. That is the value in
    /// range with the least sum of (error / sigma)², where each error is *wrapped*, which means
    /// measured the short way around its modulus.
    ///
    /// Parameters
    /// ----------
    /// residues : sequence of array_like, or array_like
    ///     A number or an array for each modulus, or one array with the moduli on its first axis.
    ///     They broadcast together, need not be reduced modulo their moduli, and are read in place.
    ///     ``None``, NaN or a masked entry is a lost residue for that sample.
    /// sigma : float or sequence of array_like, optional
    ///     The standard deviation of the noise, in the unit of the residues. It is one number, or a
    ///     number or an array for each modulus. One image of sigmas serves all the moduli if it is
    ///     given as ``[image]``, or with the shape ``(1, rows, columns)``. A residue whose own
    ///     sigma is NaN, infinite or masked is lost.
    /// radians : bool, default False
    ///     If true, the residues and ``sigma`` are phases in radians. This is the same as a
    ///     ``full_scale`` of 2π.
    /// full_scale : float or sequence of float, optional
    ///     What one whole period reads as: 360 for degrees, 1 for turns, or 4096 for a 12-bit
    ///     sensor. It is one number, or one for each modulus, and a negative one means that the
    ///     reading runs backwards. By default, residues are in the unit of the value.
    /// near : float or array_like, optional
    ///     An estimate of the value, such as the result of the last frame. It is in the unit of the
    ///     value, broadcasts with the samples, and needs ``within``.
    /// within : float or array_like, optional
    ///     The furthest that the value can be from ``near``. Only that *window* is searched, ends
    ///     included. It is positive, is in the unit of the value, and broadcasts with the samples.
    /// out : numpy.ndarray, optional
    ///     A float64 array with the shape of the samples, which receives the result. It may be the
    ///     array ``near``, but must not overlap the residues or ``sigma``. After an exception, its
    ///     contents are undefined.
    /// threads : int, optional
    ///     The most threads to use. The default is one for every core.
    ///
    /// Returns
    /// -------
    /// float or numpy.ndarray
    ///     A float for a single sample, and otherwise a float64 array with the shape to which the
    ///     arguments broadcast. If ``out`` is given, it is returned.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If ``residues`` does not have one entry for each modulus, or the shapes do not
    ///     broadcast.
    /// ValueError
    ///     If a sigma, ``within`` or ``threads`` is zero or negative, if ``sigma`` is one number
    ///     for all the moduli and is NaN, infinite or masked, or if only one of ``near`` and
    ///     ``within`` is given.
    /// ValueError
    ///     If ``full_scale`` is zero or is given together with ``radians=True``, or if ``radians``,
    ///     which is a switch, is a number such as 360.
    /// ValueError
    ///     If ``out`` has the wrong shape, or overlaps the residues or ``sigma``.
    /// TypeError
    ///     If ``out`` is not a float64 array, or an argument holds anything but real numbers. Text
    ///     is refused too. If one cell such as ``#N/A`` has made a whole column text, the message
    ///     shows that cell and its place.
    ///
    /// Warns
    /// -----
    /// UserWarning
    ///     If the input probably means something else, as when phases in radians look like degrees.
    ///     The page "Input, warnings and limits" lists the cases.
    ///
    /// See Also
    /// --------
    /// RealCRT.candidates : List the next best values too, to see how sure the result is.
    /// RealCRT.correct : Allow for residues that are simply wrong.
    ///
    /// Notes
    /// -----
    /// A sample with lost residues is decoded from the rest. Where those leave the value ambiguous,
    /// the result is NaN. An infinite residue is not lost, but gives NaN, and so does an item of an
    /// integer array that is past ``2**53``.
    ///
    /// If the range is within twice the least `max_error` of the least common multiple (lcm) of the
    /// moduli, its two ends cannot be told apart. The result is then right modulo the lcm, and
    /// without ``sigma`` it may lie just past the end of the range.
    ///
    /// The window of ``near`` and ``within`` is cut to the range, or wraps around it if the range
    /// is the whole lcm. A window that misses the range gives NaN. ``None``, NaN or a masked entry
    /// in either argument leaves that sample the whole range.
    ///
    /// Results 3, 4 and 10 of the theory page on real moduli have the proofs.
    ///
    /// Examples
    /// --------
    /// The residues of 1000 are 34, 10 and 40. Here each has an error below the bound of 0.75.
    ///
    /// >>> code = RealCRT([42, 45, 48], dynamic_range=1920)
    /// >>> code.reconstruct([34.5, 9.5, 40.25])
    /// 1000.0
    ///
    /// Arrays of phases give an array of values.
    ///
    /// >>> phases = code.encode([3.0, 1500.5], radians=True)
    /// >>> code.reconstruct(phases, sigma=0.05, radians=True).round(6)
    /// array([   3. , 1500.5])
    ///
    /// With its second residue lost, this sample could be 1, 5 or 9. A window settles it.
    ///
    /// >>> RealCRT([4, 6]).reconstruct([90, None], full_scale=360)
    /// nan
    /// >>> RealCRT([4, 6]).reconstruct([90, None], full_scale=360, near=8, within=1.5)
    /// 9.0
    #[pyo3(signature = (
        residues, *, sigma=None, radians=Given(None), full_scale=None, near=Given(None),
        within=None, out=None, threads=None
    ))]
    #[pyo3(text_signature = "($self, residues, *, sigma=None, radians=False, full_scale=None, \
        near=None, within=None, out=None, threads=None)")]
    #[expect(clippy::too_many_arguments)]
    fn reconstruct<'py>(
        &self,
        residues: &Object<'py>,
        sigma: Option<&Object<'py>>,
        radians: Given<'py>,
        full_scale: Option<&Object<'py>>,
        near: Given<'py>,
        within: Option<&Object<'py>>,
        out: Option<&Object<'py>>,
        threads: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        let given = GivenArguments { residues, sigma, radians, full_scale, near, within, threads };
        let arguments = given.read_options(self.code.moduli())?;
        calls::reconstruct(&self.code, &arguments, out)
    }

    /// List the best values for each sample with their costs, best first.
    ///
    /// A *sample* has one residue for each modulus, which is the noisy value modulo that period. A
    /// *folding* says how many whole periods to add back to each residue. Each folding gives one
    /// candidate value, and its *cost* says how badly that value fits the residues.
    ///
    /// With ``sigma``, the cost is the sum of (error / sigma)². Without it, the cost is the largest
    /// error as a share of its `max_error`, so a cost below 1 means that every error is within its
    /// bound. The gap between the first two costs says how sure the best value is.
    ///
    /// Parameters
    /// ----------
    /// residues : sequence of array_like, or array_like
    ///     A number or an array for each modulus, as in `reconstruct`.
    /// count : int, default 2
    ///     The number of candidates for each sample, from 1 to 256.
    /// sigma : float or sequence of array_like, optional
    ///     The standard deviation of the noise, as in `reconstruct`.
    /// radians : bool, default False
    ///     If true, the residues and ``sigma`` are phases in radians, as in `reconstruct`.
    /// full_scale : float or sequence of float, optional
    ///     What one whole period reads as, such as 360 for degrees, as in `reconstruct`.
    /// near : float or array_like, optional
    ///     An estimate of the value, as in `reconstruct`.
    /// within : float or array_like, optional
    ///     The furthest that the value can be from ``near``, as in `reconstruct`.
    /// threads : int, optional
    ///     The most threads to use. The default is one for every core.
    ///
    /// Returns
    /// -------
    /// values : numpy.ndarray
    ///     The candidates, as float64 with the shape ``(..., count)``, where the leading axes are
    ///     those of the samples. Of two with equal costs, the lower value is first. If the range
    ///     has fewer than ``count`` foldings, the remaining values are NaN.
    /// costs : numpy.ndarray
    ///     The cost of each candidate, in the same shape. Past the last folding in range, it is
    ///     infinite. A sample that has lost every residue has NaN for both values and costs.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If ``count`` is not from 1 to 256, or another argument has a value that `reconstruct`
    ///     refuses.
    /// TypeError
    ///     If ``count`` is not an integer, or another argument has a type that `reconstruct`
    ///     refuses.
    ///
    /// Warns
    /// -----
    /// UserWarning
    ///     If the input probably means something else, as in `reconstruct`.
    ///
    /// Examples
    /// --------
    /// >>> values, costs = RealCRT([4, 6]).candidates([1.5, 5], sigma=1)
    /// >>> values, costs
    /// (array([ 5.25, 10.25]), array([0.125, 1.125]))
    ///
    /// With one residue lost, three values fit equally well, and there is no fourth.
    ///
    /// >>> RealCRT([4, 6]).candidates([1, None], 4, sigma=1)
    /// (array([ 1.,  5.,  9., nan]), array([ 0.,  0.,  0., inf]))
    #[pyo3(signature = (
        residues, count=Given(None), *, sigma=None, radians=Given(None), full_scale=None,
        near=Given(None), within=None, threads=None
    ))]
    #[pyo3(text_signature = "($self, residues, count=2, *, sigma=None, radians=False, \
        full_scale=None, near=None, within=None, threads=None)")]
    #[expect(clippy::too_many_arguments)]
    fn candidates<'py>(
        &self,
        residues: &Object<'py>,
        count: Given<'py>,
        sigma: Option<&Object<'py>>,
        radians: Given<'py>,
        full_scale: Option<&Object<'py>>,
        near: Given<'py>,
        within: Option<&Object<'py>>,
        threads: Option<&Object<'py>>,
    ) -> PyResult<(Object<'py>, Object<'py>)> {
        let count = candidate_count(count)?;
        let given = GivenArguments { residues, sigma, radians, full_scale, near, within, threads };
        let arguments = given.read_options(self.code.moduli())?;
        calls::candidates(&self.code, &arguments, count)
    }

    /// Find the most likely value when some residues may be simply wrong.
    ///
    /// A *residue* is the value, plus an error, modulo one of the moduli, and a *sample* has one
    /// residue for each modulus. This method assumes that a residue usually has a normal error with
    /// the standard deviation ``sigma``. With the probability ``fault_rate`` it is *wrong* instead,
    /// which means that it is uniformly random and says nothing of the value.
    ///
    /// The result is the most likely value together with the most likely set of wrong residues.
    /// Unlike `RobustCRT.correct`, it has no guarantee. Result 12 of the theory page on real moduli
    /// derives the method.
    ///
    /// Parameters
    /// ----------
    /// residues : sequence of array_like, or array_like
    ///     A number or an array for each modulus, as in `reconstruct`. An infinite residue, or an
    ///     item of an integer array that is past ``2**53``, can be called wrong.
    /// sigma : float or sequence of array_like
    ///     The standard deviation of the noise in residues that are not wrong, as in `reconstruct`.
    ///     Here it is required.
    /// fault_rate : float or sequence of float, default 0.01
    ///     The probability that a residue is wrong. It is one number, or one for each modulus.
    /// radius : int, default 1
    ///     The most residues of one sample that may be wrong. It must be less than the number of
    ///     moduli.
    /// radians : bool, default False
    ///     If true, the residues and ``sigma`` are phases in radians, as in `reconstruct`.
    /// full_scale : float or sequence of float, optional
    ///     What one whole period reads as, such as 360 for degrees, as in `reconstruct`.
    /// near : float or array_like, optional
    ///     An estimate of the value, as in `reconstruct`.
    /// within : float or array_like, optional
    ///     The furthest that the value can be from ``near``, as in `reconstruct`.
    /// threads : int, optional
    ///     The most threads to use. The default is one for every core.
    ///
    /// Returns
    /// -------
    /// values : float or numpy.ndarray
    ///     A float for a single sample, and otherwise a float64 array. Where the value is
    ///     ambiguous, it is NaN.
    /// wrong : numpy.ndarray
    ///     A boolean array that is true for each wrong residue. It has the moduli on its first
    ///     axis, and then the axes of the samples. A lost residue is never called wrong, and
    ///     neither is any residue of a sample whose value is NaN.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If ``sigma`` is ``None``, a fault rate is not from 0 to 1, ``radius`` is negative or
    ///     would leave no residue, or another argument has a value that `reconstruct` refuses.
    /// TypeError
    ///     If ``sigma`` is missing, or an argument has the wrong type.
    ///
    /// Warns
    /// -----
    /// UserWarning
    ///     If the input probably means something else, as in `reconstruct`.
    ///
    /// Examples
    /// --------
    /// The residues of 1000 are 1, 16, 10, 20 and 46. Here the third has been replaced by 33.
    ///
    /// >>> code = RealCRT([37, 41, 45, 49, 53], dynamic_range=1920)
    /// >>> code.correct([1, 16, 33, 20, 46], sigma=0.25)
    /// (1000.0, array([False, False,  True, False, False]))
    #[pyo3(signature = (
        residues, *, sigma, fault_rate=Given(None), radius=Given(None), radians=Given(None),
        full_scale=None, near=Given(None), within=None, threads=None
    ))]
    #[pyo3(text_signature = "($self, residues, *, sigma, fault_rate=0.01, radius=1, \
        radians=False, full_scale=None, near=None, within=None, threads=None)")]
    #[expect(clippy::too_many_arguments)]
    fn correct<'py>(
        &self,
        residues: &Object<'py>,
        sigma: Option<&Object<'py>>,
        fault_rate: Given<'py>,
        radius: Given<'py>,
        radians: Given<'py>,
        full_scale: Option<&Object<'py>>,
        near: Given<'py>,
        within: Option<&Object<'py>>,
        threads: Option<&Object<'py>>,
    ) -> PyResult<(Object<'py>, Object<'py>)> {
        let faults = fault_model(self.code.moduli().len(), fault_rate, radius)?;
        let given = GivenArguments { residues, sigma, radians, full_scale, near, within, threads };
        let arguments = given.read_options(self.code.moduli())?;
        calls::correct(&self.code, &arguments, &faults)
    }

    /// Measure the least distance between two foldings in the range, in standard deviations.
    ///
    /// A residue is the value modulo one period, and a *fold* is the number of whole periods that
    /// it leaves out. A *folding* has a fold for each modulus. A decoder that takes one folding for
    /// another makes a gross error in the value.
    ///
    /// The distance between two foldings is the least length of the noise that turns the residues
    /// of one into those of the other, with each residue's noise divided by its ``sigma``. Noise
    /// must cover half of that distance before the most likely value has a wrong fold, so a greater
    /// separation is safer. Result 11 of the theory page on real moduli has the proof.
    ///
    /// Parameters
    /// ----------
    /// sigma : float or sequence of float
    ///     The standard deviation of the noise. It is one number, or one for each modulus. It is in
    ///     the unit of the value, unless ``radians`` or ``full_scale`` gives another.
    /// radians : bool, default False
    ///     If true, ``sigma`` is a phase in radians.
    /// full_scale : float or sequence of float, optional
    ///     What one whole period reads as in the unit of ``sigma``, as in `reconstruct`.
    ///
    /// Returns
    /// -------
    /// float
    ///     The separation, as a number of standard deviations.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If a sigma is not positive and finite, a list of them does not have one for each
    ///     modulus, or ``radians`` or ``full_scale`` has a value that `reconstruct` refuses.
    /// TypeError
    ///     If ``sigma`` holds anything but real numbers.
    ///
    /// See Also
    /// --------
    /// design_periods : Choose the moduli that have the greatest separation.
    ///
    /// Examples
    /// --------
    /// With 0.05 radians of noise in each phase, a wrong fold takes 3.43 standard deviations.
    ///
    /// >>> round(RealCRT([42, 45, 48], dynamic_range=1920).separation(0.05, radians=True), 2)
    /// 6.86
    #[pyo3(signature = (sigma, *, radians=Given(None), full_scale=None))]
    #[pyo3(text_signature = "($self, sigma, *, radians=False, full_scale=None)")]
    fn separation(
        &self,
        sigma: &Object<'_>,
        radians: Given<'_>,
        full_scale: Option<&Object<'_>>,
    ) -> PyResult<f64> {
        let moduli = self.code.moduli();
        let sigmas = ResidueUnit::new(moduli, radians, full_scale)?.read_sigmas(sigma, moduli)?;
        Ok(compute_long(sigma.py(), || self.code.separation(&sigmas))??)
    }

    fn __eq__(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        self.key(py)?.eq(other.key(py)?)
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        self.key(py)?.hash()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let mut text = format!("RealCRT({}", self.plain_moduli(py)?.repr()?);
        for (name, value) in self.keywords(py)? {
            text += &format!(", {name}={}", value.repr()?);
        }
        Ok(text + ")")
    }

    /// The pickle format: a call of the class with the arguments that `repr` shows.
    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let py = slf.py();
        let code = slf.get();
        let positional = (code.plain_moduli(py)?,);
        pickled_as_call(slf.get_type(), positional, code.keywords(py)?)
    }
}

impl RealCrt {
    /// The tuple by which codes are compared and hashed.
    fn key<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        (self.moduli(py), self.max_error(py)?, self.dynamic_range(), self.start(), self.circular)
            .into_bound_py_any(py)
    }

    /// The moduli, with fractions as text.
    fn plain_moduli<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let plain = PyList::empty(py);
        for modulus in self.moduli(py) {
            if modulus.is_instance_of::<PyInt>() || modulus.is_instance_of::<PyFloat>() {
                plain.append(modulus)?;
            } else {
                plain.append(modulus.str()?)?;
            }
        }
        Ok(plain)
    }

    /// Both bounds, and the other arguments where they are not the defaults.
    fn keywords<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let keywords = PyDict::new(py);
        keywords.set_item("max_error", self.max_error(py)?)?;
        keywords.set_item("dynamic_range", self.dynamic_range())?;
        if self.start() != 0.0 {
            keywords.set_item("start", self.start())?;
        }
        if !self.circular {
            keywords.set_item("circular", false)?;
        }
        Ok(keywords)
    }
}

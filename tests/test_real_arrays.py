"""Real residues as people hold them."""

import math
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from PIL import Image
from support import PEAK, run_python

from robust_crt import InconsistentResiduesError, RealCRT, chinese_remainder

CODE = RealCRT([42, 45, 48], dynamic_range=1920)
X = np.random.default_rng(0).integers(1, 1920, (30, 20))
WORD = np.array(CODE.encode(X))


@pytest.mark.parametrize(
    "convert",
    [
        list,
        np.ndarray.tolist,
        np.asfortranarray,
        xr.DataArray,
        np.ma.array,
        lambda word: [pd.DataFrame(r) for r in word],
        lambda word: np.moveaxis(np.moveaxis(word, 0, -1).copy(), -1, 0),
        lambda word: word[:, ::-1].copy()[:, ::-1],
        lambda word: word + np.array([42 * 2**40, -45, 480])[:, None, None],
        *(
            lambda word, dtype=dtype: word.astype(dtype)
            for dtype in ["u1", "i2", ">i8", "f2", "f4", ">f8", "g", "O"]
        ),
    ],
)
@pytest.mark.parametrize("sigma", [None, 1])
def test_any_layout_and_dtype(convert, sigma):
    result = CODE.reconstruct(convert(WORD), sigma=sigma)
    assert result.dtype == np.float64
    assert np.array_equal(result, X)


def test_numbers_give_numbers_and_arrays_broadcast():
    assert CODE.encode(-1) == (41, 44, 47)
    assert CODE.encode(-1e-300) == CODE.encode(-1e-300, radians=True) == (0, 0, 0)
    assert type(CODE.reconstruct([Fraction(34), np.float32(10), np.array(40)])) is float
    grid = CODE.reconstruct(
        [np.full((2, 1), 34), np.full(3, 10), 40], sigma=[1, np.ones((4, 1, 1)), 2]
    )
    assert grid == pytest.approx(np.full((4, 2, 3), 1000))
    assert CODE.reconstruct(np.empty((3, 0, 5)), sigma=np.ones((3, 0, 5))).shape == (0, 5)
    assert CODE.candidates(WORD, 4)[0].shape == (30, 20, 4)


def test_phases_and_their_sigmas_are_in_radians():
    periods = np.array([42, 45, 48])[:, None, None]
    noisy = WORD + np.random.default_rng(1).normal(0, 0.5, WORD.shape)
    phases = np.angle(np.exp(2j * np.pi * noisy / periods))
    in_pixels = CODE.candidates(noisy, sigma=0.05 * periods.ravel() / (2 * np.pi))
    assert np.allclose(CODE.candidates(phases, sigma=0.05, radians=True), in_pixels)
    assert np.allclose(CODE.reconstruct(CODE.encode(X, radians=True), radians=True), X)


def test_every_way_to_lose_a_residue():
    code, hidden = RealCRT([42, 45, 48], dynamic_range=300), [[0, 1], [0, 0], [0, 0]]
    masked = np.ma.array([[16, 7], [10, 10], [4, 4]], mask=hidden)
    for first in (
        [16, None],
        [16, math.nan],
        masked[0],
        pd.Series([16, None], dtype="Int64"),
        [16, pd.NA],
        [16, np.ma.masked],
    ):
        assert code.reconstruct([first, 10, 4]).tolist() == [100, 100]
    assert code.reconstruct(masked).tolist() == [100, 100]
    assert code.reconstruct(masked[:, 1]) == code.reconstruct(masked[:, 0]) == 100
    assert code.reconstruct([7, 10, 4], sigma=[[math.inf], 1, 1]) == 100
    assert code.reconstruct([[math.nan], 10, 4], sigma=[[math.nan], 1, 1]) == 100


@pytest.mark.parametrize("sigma", [None, 1, [np.ones(3)] * 3])
def test_an_infinite_residue_gives_nan(sigma):
    word = [[math.inf, -math.inf, 34], 10, 40]
    assert np.array_equal(CODE.reconstruct(word, sigma=sigma), [np.nan, np.nan, 1000], True)
    assert np.isnan(CODE.candidates(word, sigma=sigma)[0][:2]).all()
    assert np.isnan(CODE.reconstruct([np.array([2**60]), 10, 40], sigma=sigma)).all()


@pytest.mark.parametrize(
    "sigma", [1e-300, 1e300, [1e-200, 1, 1e200], [[1e-300], [1e-300], [1e-299]]]
)
def test_the_size_of_sigma_does_not_matter(sigma):
    code = RealCRT([42, 45, 48], dynamic_range=40)
    assert code.reconstruct([30, 30, 30], sigma=sigma) == pytest.approx(30)


def test_threads_and_out_change_nothing():
    word = np.random.default_rng(2).uniform(0, 42, (3, 100_000))
    sigma, out = np.random.default_rng(3).uniform(0.2, 1, word.shape), np.empty(200_000)[::2]
    assert CODE.reconstruct(word, sigma=sigma, out=out, threads=3) is out
    assert np.array_equal(out, CODE.reconstruct(word, sigma=sigma, threads=1))
    assert np.array_equal(out[500:900], CODE.reconstruct(word[:, 500:900], sigma=sigma[:, 500:900]))


@pytest.mark.parametrize(
    ("residues", "options", "error", "cause"),
    [
        ([1, 2], {}, ValueError, "each of the 3 moduli"),
        (np.ones((10, 3)), {}, ValueError, "transpose"),
        ([np.ones(2), np.ones(3), 1], {}, ValueError, "do not broadcast"),
        (WORD, {"sigma": [np.ones(7)] * 3}, ValueError, "do not broadcast"),
        (WORD, {"sigma": np.ones((30, 20))}, ValueError, "each of the 3 moduli"),
        *(
            (WORD, {"sigma": bad}, ValueError, "must be positive")
            for bad in (0, -1, math.nan, [1, 1, -WORD[0]], [1, WORD[0] * math.nan, 1])
        ),
        (WORD, {"sigma": math.inf}, ValueError, "finite"),
        (WORD, {"sigma": "1"}, TypeError, "real numbers"),
        (WORD * 1j, {}, TypeError, "complex"),
        (["1", "2", "3"], {}, TypeError, "real numbers"),
        ([[1, [2]], 2, 3], {}, ValueError, "different lengths"),
        ([2**60, 2, 3], {}, ValueError, "chinese_remainder"),
        (WORD, {"out": WORD[0]}, ValueError, "overlaps"),
        (WORD, {"out": np.empty(X.shape, "f4")}, TypeError, "float64"),
        (WORD, {"out": np.empty(3)}, ValueError, "shape"),
        (WORD, {"radians": "yes"}, TypeError, "radians"),
    ],
    ids=lambda _: "",
)
def test_refusals_name_their_cause(residues, options, error, cause):
    with pytest.raises(error, match=cause):
        CODE.reconstruct(residues, **options)


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's memory figures")
def test_memory_is_the_output_and_little_more():
    extra = run_python(f"""
        {PEAK}
        code, word = {CODE!r}, np.ones((3000, 3000, 3), "f4").T
        before = peak()
        result = code.reconstruct(word, sigma=[1, word[0], 1])
        print(peak() - before - result.nbytes)
    """)
    assert abs(int(extra)) < 8 << 20


def test_the_exact_theorem_for_integers():
    assert chinese_remainder([2, 3, 6], [9, 10, 11]) == 83
    assert chinese_remainder(np.array([47, 12]), np.array([70, 85])) == 607
    assert chinese_remainder([-1], [1]) == 0
    moduli, x = [6**200, 10**150, 15**170, 2**521 - 1], 7**400
    assert chinese_remainder([x % m - m for m in moduli], moduli) == x
    with pytest.raises(InconsistentResiduesError, match=r"residues\[0\] and residues\[2\]"):
        chinese_remainder([1, 0, 2], [4, 5, 6])
    with pytest.raises(ValueError, match="positive"):
        chinese_remainder([1, 1], [3, 0])
    with pytest.raises(TypeError, match="integer"):
        chinese_remainder([1.5, 1], [3, 5])


def test_an_image_is_read_by_its_pixels():
    image = Image.fromarray(np.moveaxis(WORD, 0, -1).astype(np.uint8))
    assert np.allclose(CODE.reconstruct(image.split()), X)
    with pytest.raises(ValueError, match="first axis"):
        CODE.reconstruct(image)


@pytest.mark.parametrize("rows", [2, 3, 4])
def test_a_table_with_a_column_for_each_modulus_is_never_misread_in_silence(rows, tmp_path):
    lines = ["a,b,c", *(",".join(map(str, row)) for row in WORD[:, :rows, 0].T)]
    (path := tmp_path / "residues.csv").write_text("\r\n".join(lines), encoding="utf-8-sig")
    table = pd.read_csv(path)
    assert np.allclose(CODE.reconstruct(table.T), X[:rows, 0])
    with pytest.raises(UserWarning if rows == 3 else ValueError, match="transpose it"):
        CODE.reconstruct(table)

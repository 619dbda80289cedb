"""The notebooks run, and each asserts what it claims."""

import runpy

import nbformat
import pytest
from support import ROOT

REFRESH = runpy.run_path(str(ROOT / "notebooks" / "refresh.py"))
# Jupyter's own warnings about its sockets and paths are not ours to mend.
pytestmark = pytest.mark.filterwarnings("ignore")

# Two notebooks sweep millions of trials for their figures. These replacements in their text leave a
# sample of each sweep, and change nothing that is printed.
SHORTER_SWEEPS = {
    "2-error-bounds": {
        "sweep(code, 100_000,": "sweep(code, 5_000,",
        "robust, 1_000_000,": "robust, 5_000,",
        "robust, 2_000_000,": "robust, 5_000,",
    },
    "5-real-periods": {"np.geomspace(0.1, 3, 25)": "np.geomspace(0.1, 3, 2)"},
}


def with_marks(path):
    marks = [pytest.mark.exhaustive] if path.stem in SHORTER_SWEEPS else []
    return pytest.param(path, marks=marks, id=path.stem)


def printed(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return "".join(output.text for output in outputs if output.get("name") == "stdout")


def assert_runs_and_prints_what_is_stored(path):
    stored = nbformat.read(path, as_version=4)
    code = [cell for cell in stored.cells if cell.cell_type == "code"]
    assert all(cell.execution_count for cell in code)
    assert any("assert " in cell.source for cell in code)
    assert printed(REFRESH["executed"](path)) == printed(stored), "run `make notebooks`"


@pytest.mark.parametrize("path", [with_marks(path) for path in REFRESH["NOTEBOOKS"]])
def test_it_runs_and_prints_what_is_stored(path):
    assert_runs_and_prints_what_is_stored(path)


@pytest.mark.parametrize("name", SHORTER_SWEEPS)
def test_it_does_so_with_shorter_sweeps(name, tmp_path, monkeypatch):
    # The kernel then builds each figure but does not render it, which would take most of the time.
    monkeypatch.setenv("MPLBACKEND", "agg")
    text = (REFRESH["FOLDER"] / f"{name}.ipynb").read_text(encoding="utf-8")
    for whole, sample in SHORTER_SWEEPS[name].items():
        assert whole in text
        text = text.replace(whole, sample)
    path = tmp_path / f"{name}.ipynb"
    path.write_text(text, encoding="utf-8")
    assert_runs_and_prints_what_is_stored(path)

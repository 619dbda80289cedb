"""The notebooks run, and each asserts what it claims."""

import runpy

import nbformat
import pytest
from support import ROOT

REFRESH = runpy.run_path(str(ROOT / "notebooks" / "refresh.py"))


# Jupyter's own warnings about its sockets and paths are not ours to mend.
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("path", REFRESH["NOTEBOOKS"], ids=lambda path: path.stem)
def test_it_runs_and_prints_what_is_stored(path):
    def printed(notebook):
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        return "".join(output.text for output in outputs if output.get("name") == "stdout")

    stored = nbformat.read(path, as_version=4)
    code = [cell for cell in stored.cells if cell.cell_type == "code"]
    assert all(cell.execution_count for cell in code)
    assert any("assert " in cell.source for cell in code)
    assert printed(REFRESH["executed"](path)) == printed(stored), "run `make notebooks`"

"""Runs every notebook, stores its outputs, and exports the README's figures."""

import base64
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

FOLDER = Path(__file__).parent
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))


def executed(path: Path) -> Any:
    """The notebook with fresh outputs, and without the timings that would differ in every run."""
    notebook = nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    NotebookClient(notebook, timeout=300, record_timing=False).execute(cwd=str(FOLDER))
    return notebook


def tidy_and_export(cell: Any) -> None:
    """Drops a code cell's progress bars, and writes its figure to ``docs`` if the README has it."""
    # Progress bars go to stderr, and show this machine's pace.
    cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    if name := cell.metadata.get("readme_figure"):
        image = base64.b64decode(cell.outputs[-1].data["image/png"])
        (FOLDER.parent / "docs" / name).write_bytes(image)


def main() -> None:
    for path in NOTEBOOKS:
        notebook = executed(path)
        for cell in notebook.cells:
            if cell.cell_type == "code":
                tidy_and_export(cell)
        nbformat.write(notebook, path)  # type: ignore[no-untyped-call]
        print(f"refreshed {path.name}")


if __name__ == "__main__":
    main()

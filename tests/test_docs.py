"""Every public name has a docstring with an example, and every example gives what it shows."""

import doctest
import inspect
import re
import sys

import pytest
from support import PAPER, ROOT

import robust_crt
from robust_crt import RobustCRT, bounds, simulate

PUBLIC = {name: getattr(robust_crt, name) for name in robust_crt.__all__}
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def documented():
    """Each public class and function, and the methods and properties that we gave the classes."""
    found = {name: value for name, value in PUBLIC.items() if value is not bounds}
    for name, cls in [item for item in found.items() if isinstance(item[1], type)]:
        for base in (base for base in cls.__mro__ if base.__module__.startswith("robust_crt")):
            for member, value in vars(base).items():
                is_code = callable(value) or isinstance(value, property)
                if not member.startswith("_") and (is_code or inspect.isgetsetdescriptor(value)):
                    found[f"{name}.{member}"] = getattr(cls, member)
    return found | {f"bounds.{name}": getattr(bounds, name) for name in bounds.__all__}


def run_examples(text, name, names):
    """Returns how many there were."""
    test = doctest.DocTestParser().get_doctest(text, dict(names), name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert not outcome.failed
    return outcome.attempted


@pytest.mark.parametrize("name", sorted(documented()))
def test_docstring(name):
    assert run_examples(inspect.getdoc(documented()[name]), name, PUBLIC) > 0


def with_marks(page):
    """Dask leaves sockets and files to the garbage collector."""
    marks = [pytest.mark.filterwarnings("ignore")] if page.stem == "large-arrays" else []
    return pytest.param(page, marks=marks, id=page.name)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [with_marks(page) for page in PAGES])
def test_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    blocks = re.findall(r"^```py\w*\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert all(block.startswith(">>> ") for block in blocks)
    assert run_examples("\n".join(blocks), page.name, {}) >= len(blocks)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor


def test_the_reference_lists_every_public_name():
    reference = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    words = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", reference))))
    assert {name.rpartition(".")[2] for name in documented()} <= words


def test_nothing_is_public_by_accident():
    for module in (robust_crt, bounds):
        assert {name for name in dir(module) if not name.startswith("_")} == set(module.__all__)


def test_a_missing_extra_names_its_install_command(monkeypatch):
    for module in ("matplotlib.pyplot", "tqdm"):
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        RobustCRT(PAPER).levels.plot()
    with pytest.raises(ImportError, match="pip install tqdm"):
        simulate(RobustCRT(PAPER), 10, progress=True)

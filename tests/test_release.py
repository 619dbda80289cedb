"""A program written for a release gives what it gave there."""

import pytest
import release_program
import release_program_2
from support import ROOT


@pytest.mark.usefixtures("interpreted_galois")
@pytest.mark.parametrize("program", [release_program, release_program_2], ids=["first", "second"])
def test_the_program_prints_what_its_release_printed(program, capsys):
    program.main()
    expected = (ROOT / "tests" / f"{program.__name__}.txt").read_text(encoding="utf-8")
    assert capsys.readouterr().out.splitlines() == expected.splitlines()

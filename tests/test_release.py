"""A program written for the first release gives what it gave there."""

import release_program
from support import ROOT


def test_the_program_prints_what_the_first_release_printed(capsys):
    release_program.main()
    expected = (ROOT / "tests" / "release_program.txt").read_text()
    assert capsys.readouterr().out.splitlines() == expected.splitlines()

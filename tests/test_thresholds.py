"""Every threshold of the core can be timed again by ``make thresholds``."""

import re

from benchmarks.thresholds import all_workloads
from support import ROOT

DECLARATION = re.compile(r'const (\w+): Threshold =\s+Threshold::new\(\s*"(\w+)"')


def test_each_threshold_has_its_own_name_and_a_workload():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "src").rglob("*.rs"))
    declarations = DECLARATION.findall(source)
    assert len(declarations) == source.count("Threshold::new(")
    assert all(constant == name for constant, name in declarations)
    assert sorted(name for _, name in declarations) == sorted(all_workloads())

"""Answers that FLINT computed."""

import numpy as np
import pytest
from support import as_arrays, poly, table, vectors

from robust_crt import RobustCRT


@pytest.mark.parametrize("name", ["two_moduli", "many_moduli", "extension_fields"])
def test_levels_and_reconstructions(name, each_backend):
    for system in vectors(name):
        p = system.get("p") or system["q"]
        moduli = [poly(m, p) for m in system["moduli"]]
        assert table(RobustCRT(moduli)) == [tuple(level) for level in system["levels"]]
        for row in system["rows"]:
            code = RobustCRT(moduli, level=row["level"])
            word, expected = [poly(r, p) for r in row["received"]], poly(row["reconstruction"], p)
            assert code.reconstruct(word) == expected
            if len(moduli) == 2:
                assert code.trace(word).reconstruction == expected
            # Enough copies that the batch is compiled, whatever its size.
            batch = code.reconstruct_batch(
                [np.repeat(r, 200, 0) for r in as_arrays([word], moduli)]
            )
            assert (batch == expected.to_numpy(code.dynamic_range)).all()
            if row["message"] is not None:
                sent = code.encode(row["message"])
                assert (
                    max((r - s).degree for r, s in zip(word, sent, strict=True))
                    <= code.max_error_degree
                )


def test_distances():
    systems = vectors("many_moduli") + vectors("extension_fields")
    rows = [(system, row) for system in systems for row in system.get("distances", [])]
    assert len(rows) > 40
    for system, row in rows:
        moduli = [poly(m, system.get("p") or system["q"]) for m in system["moduli"]]
        bounds = {name: row[name] for name in ["max_error_degree", "dynamic_range"]}
        assert RobustCRT(moduli, **bounds).distance == row["distance"]

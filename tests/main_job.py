"""The main job over every kind of field, for an installed wheel. It needs only numpy."""

import pickle

import numpy as np

import robust_crt as rc

rng = np.random.default_rng(0)
for q in [2, 3, 251, 256, 65521, 2**61 - 1]:
    moduli = rc.design_moduli(q, 40, 3, count=5, seed=1, distance=3)
    code = pickle.loads(pickle.dumps(rc.RobustCRT(moduli, max_error_degree=3, dynamic_range=40)))
    messages = rng.integers(0, q, (2000, 40), np.min_scalar_type(q - 1))
    residues = code.encode_batch(messages)
    for residue in residues:
        residue[:, :4] = rng.integers(0, q, (2000, 4))
    assert np.array_equal(code.reconstruct_batch(residues)[:, 4:], messages[:, 4:])
    residues[2][:] = rng.integers(0, q, residues[2].shape)
    assert np.array_equal(code.correct_batch(residues).messages[:, 4:], messages[:, 4:])
    assert rc.simulate(code, 1000, seed=1).recovered == 1000

large = rc.RobustCRT(rc.design_moduli(2, 20_000, 100, seed=1))
message = rc.GF2Poly.random(19_999, seed=2)
assert large.reconstruct([r + 1 for r in large.encode(message)]) == message + 1

camera, columns = rc.RealCRT([42, 45, 48], dynamic_range=1920), rng.uniform(0, 1920, 10_000)
measured = camera.encode(columns) + rng.uniform(-0.7, 0.7, (3, 10_000))
assert abs(camera.reconstruct(measured) - columns).max() < 0.75

print(
    f"robust-crt {rc.__version__} works with numpy {np.__version__} on the {rc.backend()} back end"
)

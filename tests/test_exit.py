"""The interpreter exits cleanly, whatever its daemon threads are in the middle of."""

import pytest
from support import run_python

CALLS = {
    "list": "GF2Poly([1, 0, 1])",
    "generator": "GF2Poly(time.sleep(0) or bit for bit in (1, 0, 1))",
    "another library's object": "GF2Poly(np.polynomial.Chebyshev([1, 0, 1]))",
    "records": "code.levels, code.trace(['x', 'x'])",
    "batch": "code.reconstruct_batch(code.encode_batch(rows), out=np.empty_like(rows, order='F'))",
    "warning": "GF2Poly('x') * 5",
    "seed": "GF2Poly.random(9), GF2Poly.random(9, 2**70), simulate(code, 10)",
}


@pytest.mark.parametrize("name", CALLS)
def test_a_daemon_thread_does_not_abort_the_process(name):
    script = f"""
        import threading, time, warnings
        warnings.simplefilter("always")
        warnings.showwarning = lambda *_: time.sleep(0)
        code, rows = RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]), np.ones((999, 6), int)
        running = threading.Barrier(5)

        def loop():
            {CALLS[name]}
            running.wait()
            while True:
                {CALLS[name]}

        class Slow:
            # Lets the threads ask for the GIL once the interpreter has begun to exit.
            def __del__(self, sleep=time.sleep):
                sleep(0.05)

        np.slow = Slow()
        for _ in range(4):
            threading.Thread(target=loop, daemon=True).start()
        running.wait()
        time.sleep(0.02)
        print("done")
    """
    assert run_python(script) == "done"

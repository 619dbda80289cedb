"""The interpreter exits cleanly, whatever its daemon threads are in the middle of."""

import pytest
from support import run_python

# What the threads repeat. Each call may give up the GIL inside the library, as `time.sleep` does.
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
        import threading
        import time
        import warnings

        THREADS = 4

        # Every warning gives up the GIL, and prints nothing.
        warnings.simplefilter("always")
        warnings.showwarning = lambda *_: time.sleep(0)

        code = RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"])
        rows = np.ones((999, 6), int)

        # The main thread waits here until each of the others has made its call once.
        running = threading.Barrier(THREADS + 1)

        def loop():
            {CALLS[name]}
            running.wait()
            while True:
                {CALLS[name]}

        class Slow:
            # Lets the threads ask for the GIL once the interpreter has begun to exit.
            def __del__(self, sleep=time.sleep):
                sleep(0.05)

        # An attribute of a module lives until the interpreter exits.
        np.slow = Slow()

        for _ in range(THREADS):
            threading.Thread(target=loop, daemon=True).start()
        running.wait()
        time.sleep(0.02)
        print("done")
    """
    assert run_python(script) == "done"

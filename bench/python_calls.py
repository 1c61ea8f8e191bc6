"""What Python adds to a call: ./dev bench python_calls, after ./dev test has built the module."""

import statistics
import sys
import time
import warnings

import harness

ROUNDS = 15


def overhead() -> None:
    """The library times itself, so the rest of a call is Python's: keywords, tables, the thread and the result."""
    sys.path.insert(0, str(harness.BUILD / "python"))
    import granary

    warnings.simplefilter("ignore", granary.GranaryWarning)
    history = granary.synthesize()
    calls = {
        "canada.toml, 5,000 paths": lambda: granary.run(harness.ROOT / "configs/canada.toml", paths=5000),
        f"a DataFrame of {len(history):,} rows, 5,000 paths": lambda: granary.run(
            history=history, paths=5000, progress=False
        ),
    }
    for name, call in calls.items():
        added, shares = [], []
        for _ in range(ROUNDS):
            start = time.perf_counter()
            result = call()
            whole = time.perf_counter() - start
            added.append(whole - result.attrs["seconds"])
            shares.append(added[-1] / whole)
        milliseconds, share = 1000 * statistics.median(added), statistics.median(shares)
        print(f"{name}: Python adds {milliseconds:.1f} ms, or {share:.1%} of the call")


if __name__ == "__main__":
    harness.run_parts(overhead)

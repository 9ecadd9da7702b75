"""What the pytest plugin adds to a run that does not use it. The target is under 20 ms.

    python -m benchmarks.plugin_overhead [--runs 30]

Runs with and without the plugin alternate. Each is a fresh process on one empty test, timed in processor
time. The fastest of each kind is the least disturbed by whatever else the machine does.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

TARGET_MS = 20
_RUN = """
import sys, time, pytest
start = time.process_time()
code = pytest.main(["-q", "-p", "no:cacheprovider", *sys.argv[1:]])
print(1000 * (time.process_time() - start))
sys.exit(code)
"""


def milliseconds(folder: str, *arguments: str) -> float:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    command = [sys.executable, "-c", _RUN, *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=True)
    return float(done.stdout.split()[-1])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--runs", type=int, default=30)
    runs = max(1, parser.parse_args().runs)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "test_empty.py").write_text("def test_empty():\n    pass\n")
        milliseconds(folder)  # writes the bytecode caches
        pairs = [(milliseconds(folder), milliseconds(folder, "-p", "no:minsum")) for _ in range(runs)]
    loaded, bare = map(min, zip(*pairs, strict=True))
    print(f"fastest of {runs}: {loaded:.1f} ms with the plugin, {bare:.1f} ms without (x{loaded / bare:.3f})")
    print(
        f"added: {loaded - bare:.1f} ms; median over pairs {statistics.median(a - b for a, b in pairs):.1f} ms"
    )
    return 0 if loaded - bare < TARGET_MS else 1


if __name__ == "__main__":
    sys.exit(main())

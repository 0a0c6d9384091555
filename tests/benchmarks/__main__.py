"""`make bench`: run the named parts, or all, each in a fresh process. They print the tables of docs/performance.md."""

import subprocess
import sys

PARTS = ("speed", "worst", "growth", "advice", "decisions", "shift", "demand", "referee")
PARTS += ("desk", "start", "load", "classroom")

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(PARTS)}.")
for part in sys.argv[1:] or PARTS:
    print(f"\n## {part}", flush=True)
    subprocess.run([sys.executable, "-m", f"tests.benchmarks.{part}"], check=True)

import argparse
import gc
import tempfile
from importlib import import_module
from pathlib import Path

from tests.benchmarks.harness import Bench

HERE = Path(__file__).parent
NAMES = sorted(path.stem.removeprefix("bench_") for path in HERE.glob("bench_*.py"))

parser = argparse.ArgumentParser(prog="make bench", description="Measure speed and memory.")
parser.add_argument("files", nargs="*", type=Path, help="MARC files to grow catalogues from; else the sample records")
parser.add_argument("--records", type=int, default=200_000, help="the size of the large catalogue")
parser.add_argument("--only", action="append", choices=NAMES)
asked = parser.parse_args()
files = asked.files or sorted((HERE.parent.parent / "sample_data/records").glob("*.mrk"))

gc.set_threshold(100_000, 20, 50)  # as the command has it
for name in asked.only or NAMES:
    print(name, flush=True)
    with tempfile.TemporaryDirectory(prefix="ils-") as folder:
        import_module(f"tests.benchmarks.bench_{name}").run(Bench(Path(folder), files, asked.records))

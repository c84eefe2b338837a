import argparse
import tempfile
from pathlib import Path

from studies import benchmark, pages
from studies.benchmark.building import building
from studies.benchmark.page import page
from studies.benchmark.peers import peers
from studies.benchmark.scale import scale
from studies.benchmark.timing import machine
from studies.benchmark.waits import redrawing, waits


def main() -> None:
    parser = argparse.ArgumentParser(description=benchmark.__doc__)
    parser.add_argument(
        "--only",
        nargs="+",
        choices=("waits", "redrawing", "building", "page", "peers", "scale"),
        help="Renew only these tables.",
    )
    parser.add_argument("--jags-seconds", type=int, default=90)
    parser.add_argument("--stan-program", type=Path, help="A file to keep Stan's compiled program in between runs.")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        tables = {
            "waits": lambda: waits(work),
            "redrawing": lambda: redrawing(work),
            "building": lambda: building(work),
            "page": lambda: page(work),
            "peers": lambda: peers(work, asked.jags_seconds, asked.stan_program or work / "stan.rds"),
            "scale": lambda: scale(work),
        }
        pages.update("performance.md", "machine", f"Machine: {machine()}.")
        for name in asked.only or tables:
            pages.update("performance.md", name, tables[name]())


if __name__ == "__main__":
    main()

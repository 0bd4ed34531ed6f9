"""`python -m benchmarks [NAME ...]` prints the figures. Run it on an idle machine."""

import sys

from benchmarks import chain, cut_basin, overland, scaling, startup

BENCHMARKS = {
    "startup": startup.measure,
    "chain": chain.against_vic,
    "one_cell": chain.one_cell,
    "components": chain.by_component,
    "overland": overland.measure,
    "threads": scaling.threads,
    "size": scaling.size,
    "cut_basin": cut_basin.measure,
}


def main() -> None:
    names = sys.argv[1:] or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(BENCHMARKS)}.")
    for name in names:
        print(name, *(f"  {key:44}{value:.4g}" for key, value in BENCHMARKS[name]().items()), sep="\n", flush=True)


if __name__ == "__main__":
    main()

"""What a solve costs in memory and per product, and how that grows with n."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from cases import Measurement
from measurements import Bench
from report import Section, over_all
from workloads import Workload

MB = 1e6
MEMORY_COLUMNS = ["A, MB", "peak beyond A, MB", "bound, MB", "used / bound"]
MEMORY_NOTE = "The bound is 0.8 times A, plus 12 blocks of n by nev + nex, plus 150 MB."


def is_complex(run: Measurement) -> bool:
    return str(run.summary.get("type")).startswith("complex")


def memory_figures(w: Workload, run: Measurement) -> list[float]:
    entry = math.nan if not run.good else 16 if is_complex(run) else 8
    matrix = w.n**2 * entry
    bound = 0.8 * matrix + 12 * w.n * (w.nev + w.nex) * entry + 150 * MB
    beyond = run.peak_bytes - matrix
    return [matrix / MB, beyond / MB, bound / MB, beyond / bound]


def memory(bench: Bench) -> Section:
    section = Section("Peak memory", ["workload", *MEMORY_COLUMNS], [MEMORY_NOTE])
    shares = []
    for w in bench.suite.workloads:
        figures = memory_figures(w, bench.measure(bench.case(w)))
        shares.append(figures[-1])
        section.row(w.name, *figures)
    section.target("used / bound, largest", over_all(max, shares), "at most", 1)
    return section


def bare_rate(bench: Bench, precision: str, w: Workload, figure: str) -> float:
    """oneDNN's Gflop/s at the order that suits it best."""
    program, columns = bench.runner.program("product_rate"), w.nev + w.nex
    if not program.exists() or precision == "full":
        return math.nan

    def at_order(n: int) -> float:
        command: list[object] = [program, precision, n, columns]
        key = f"oneDNN {precision} order={n} columns={columns} [{bench.all_cores}]"
        return bench.once(key, lambda: bench.runner.query(command, bench.all_cores)).figure(figure)

    return over_all(max, (at_order(min(n, w.n)) for n in (512, 1024, 2048, 4096)))


def filter_rate(bench: Bench) -> Section:
    section = Section(
        "The filter's rate",
        ["workload", "precision", "filter", "oneDNN, best", "oneDNN, mean"]
        + ["filter / best", "filter / mean"],
        [
            "Gflop/s, with all of the filter's overheads. A complex product counts as three real"
            " ones. oneDNN multiplies a packed matrix of the order up to 4096 that suits it best"
            " by nev + nex vectors, in the precision most used. Its best single product and its"
            " mean over a second differ if other work shares the cores."
        ],
    )
    of_best, of_mean = [], []
    for w in bench.suite.workloads:
        run = bench.measure(bench.case(w))
        precisions = Counter(entry["precision"] for entry in run.history)
        if not precisions:
            of_best.append(math.nan)
            of_mean.append(math.nan)
            continue
        precision = precisions.most_common(1)[0][0]
        flops = (6 if is_complex(run) else 2) * w.n**2 * run.figure("filter_matvecs")
        rate = flops / run.total("filter_seconds") / 1e9
        best, mean = (bare_rate(bench, precision, w, key) for key in ("gflops", "mean_gflops"))
        of_best.append(rate / best)
        of_mean.append(rate / mean)
        section.row(w.name, precision, rate, best, mean, of_best[-1], of_mean[-1])
    section.target("filter / oneDNN's best, least", over_all(min, of_best), "at least", 0.8)
    section.target("filter / oneDNN's mean, least", over_all(min, of_mean), "at least", 0.8)
    return section


def scaling(bench: Bench) -> Section:
    section = Section(
        "Growth with n",
        ["n", "ms per matvec", "ps per matvec and entry", *MEMORY_COLUMNS],
        ["Two iterations of degree 12 on real matrices; the time is the filter's. " + MEMORY_NOTE],
    )
    times, shares = [], []
    for w in bench.suite.scaling:
        case = bench.case(w).plus("--fixed-degree", 12, "--max-iterations", 2)
        run = bench.measure(replace(case, cut_short=True))
        times.append(run.total("filter_seconds") / run.figure("filter_matvecs"))
        figures = memory_figures(w, run)
        shares.append(figures[-1])
        section.row(w.n, 1e3 * times[-1], 1e12 * times[-1] / w.n**2, *figures)

    orders = np.log([w.n for w in bench.suite.scaling])
    exponent = over_all(lambda t: float(np.polyfit(orders, np.log(t), 1)[0]), times)
    section.target(
        "exponent of n in the time per matvec (2, with 5% room)", exponent, "at most", 2.1
    )
    section.target("memory used / bound, largest", over_all(max, shares), "at most", 1)
    return section

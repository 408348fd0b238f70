"""The experiments of Di Napoli and Wu, on this benchmark's workloads."""

from __future__ import annotations

import math
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cases import Measurement
from measurements import Bench
from report import Section, over_all

DEGREES = {"optimized degrees": (), "degree 20": ("--fixed-degree", "20")}
CHOLESKY_QR2_LIMITS = (20, 1e8)


def conditions(run: Measurement, key: str) -> list[float]:
    """JSON has null where the number overflowed."""
    return [math.inf if entry[key] is None else entry[key] for entry in run.history]


def plot(runs: dict[tuple[str, str], Measurement], path: Path) -> None:
    rows = len(runs) // len(DEGREES)
    figure = Figure(figsize=(8, 0.5 + 2.2 * rows), layout="constrained")
    panels = figure.subplots(rows, len(DEGREES), sharey="row", squeeze=False)
    for panel, (names, run) in zip(panels.flat, runs.items()):
        iterations = range(1, len(run.history) + 1)
        panel.set(title=", ".join(names), yscale="log", xlabel="iteration")
        panel.plot(iterations, conditions(run, "cond_estimate"), "o-", label="estimate")
        panel.plot(iterations, conditions(run, "cond_exact"), "s--", label="exact")
        for limit, label in zip(CHOLESKY_QR2_LIMITS, ("range of CholeskyQR2", None)):
            panel.axhline(limit, color="grey", linestyle=":", linewidth=1, label=label)
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
    for panel in panels[:, 0]:
        panel.set_ylabel("condition number")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "starchef"}):
        figure.savefig(path, metadata={"Date": None})


def condition(bench: Bench) -> Section:
    section = Section(
        "The condition estimate",
        ["workload", "filter", "iterations", "least estimate / exact", "largest", "no bound in"],
        ["The exact number is from an SVD of the block that is factorized."],
        pictures=["condition.svg"],
    )
    runs = {
        (w.name, degrees): bench.measure(bench.case(w).plus("--exact-cond", *flags))
        for w in bench.suite.smaller
        for degrees, flags in DEGREES.items()
    }
    for names, run in runs.items():
        pairs = zip(conditions(run, "cond_estimate"), conditions(run, "cond_exact"))
        ratios = [estimate / exact for estimate, exact in pairs]
        short = ", ".join(str(i) for i, ratio in enumerate(ratios, 1) if ratio < 1)
        where = f"iteration {short}" if short else "none" if ratios else math.nan
        extremes = over_all(min, ratios), over_all(max, ratios)
        section.row(*names, run.figure("iterations"), *extremes, where)
    plot(runs, bench.output / section.pictures[0])
    return section


def qr(bench: Bench) -> Section:
    section = Section(
        "Householder QR against the dynamic choice",
        ["workload", "QR", "matvecs", "iterations", "total, s", "QR, s", "subgraphs built"],
        ["The paper found the same convergence, and a QR 2 to 6 times faster."],
    )
    for w in bench.suite.smaller:
        cases = [bench.case(w).plus("--qr", "householder"), bench.case(w)]
        bench.take_in_turns(cases)
        householder, dynamic = map(bench.measure, cases)
        for name, run in (("Householder", householder), ("dynamic", dynamic)):
            used = [entry["qr"] for entry in run.history]
            built = ", ".join(f"{used.count(kind)} {kind}" for kind in dict.fromkeys(used))
            counts = run.figure("matvecs"), run.figure("iterations")
            section.row(w.name, name, *counts, run.seconds, run.total("qr_seconds"), built)
        ratio = householder.total("qr_seconds") / dynamic.total("qr_seconds")
        section.target(f"{w.name}: QR time, Householder / dynamic", ratio, "at least", 2)
    return section

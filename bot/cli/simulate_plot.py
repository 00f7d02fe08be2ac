"""A picture of where a simulation's winners fell."""

import warnings
from math import ceil, isqrt, tau
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import NDArray

from bot.cli.simulate_report import Report

_BLUE, _ORANGE, _GREY = "#6ba3d6", "#c8500a", "#666666"
_MOST_BARS = 31
_MOST_NAMES = 15
_INVISIBLE_CHANCE = 1e-4
_AREA_OF_ALL_WINS = 5000


def save_plot(report: Report, path: Path) -> None:
    figure = Figure(figsize=(7.5, 5), dpi=150, layout="constrained")
    figure.suptitle(report.title, fontweight="bold", parse_math=False)
    figure.supxlabel(report.settings, color=_GREY, fontsize="small", wrap=True)
    axes = figure.subplots()
    axes.spines[["top", "right"]].set_visible(False)
    if report.rankings:
        _draw_names(axes, report)
    else:
        drawings = {
            "line": _draw_line,
            "grid": _draw_grid,
            "circle": _draw_circle,
            "plane": _draw_plane,
        }
        drawings[str(report.experiment.profile)](axes, report)
    with warnings.catch_warnings():
        # A name in a script that the font lacks is still known by its number.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(path)


def _draw_line(axes: Axes, report: Report) -> None:
    shares = _shares(report, report.experiment.members)
    law = report.law() if report.has_law else np.full(len(shares), 1 / len(shares))
    shown = (law > _INVISIBLE_CHANCE) | (shares > 0) | (len(law) <= _MOST_BARS)
    first, last = np.flatnonzero(shown)[[0, -1]]
    width = ceil((last - first + 1) / _MOST_BARS)
    starts = np.arange(first, last + 1, width)
    middles = starts + (width - 1) / 2
    axes.bar(middles, np.add.reduceat(shares, starts), 0.85 * width, color=_BLUE, label="Simulated")
    if report.has_law:
        axes.plot(middles, np.add.reduceat(law, starts), "o-", color=_ORANGE, label="Binomial law")
    grouping = f" ({width} to a bar)" if width > 1 else ""
    axes.set(xlabel=f"Winner, numbered from the left{grouping}", ylabel="Share of runs")
    axes.xaxis.set_major_locator(_whole_numbers())
    axes.yaxis.set_major_formatter(FuncFormatter(_percent))
    axes.legend(frameon=False, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))


def _draw_grid(axes: Axes, report: Report) -> None:
    side = isqrt(report.experiment.members)
    shares = _shares(report, side * side).reshape(side, side)
    # A square-root scale keeps rare winners visible beside the centre.
    image = axes.imshow(shares, cmap="Blues", norm=PowerNorm(0.5, 0, shares.max() or 1))
    axes.figure.colorbar(image, format=FuncFormatter(_percent), label="Share of runs won")
    axes.set(xlabel="Column", ylabel="Row")
    axes.spines[:].set_visible(True)
    axes.xaxis.set_major_locator(_whole_numbers())
    axes.yaxis.set_major_locator(_whole_numbers())


def _draw_circle(axes: Axes, report: Report) -> None:
    members = report.experiment.members
    shares = _shares(report, members + 1)
    rim, centre = shares[:members], shares[members]
    angles = tau * np.arange(members) / members
    axes.add_patch(Circle((0, 0), 1, fill=False, color=_GREY, linewidth=0.5, zorder=0))
    axes.scatter(np.cos(angles), np.sin(angles), _AREA_OF_ALL_WINS * rim, _BLUE, linewidths=0)
    axes.scatter(0, 0, _AREA_OF_ALL_WINS * centre, _ORANGE, linewidths=0)
    axes.text(0, -0.5, f"The centre wins {centre:.1%}", ha="center")
    axes.set_title(f"The rim wins {rim.sum():.1%}. A dot's area is its share of runs.", size=10)
    axes.set(xlim=(-1.4, 1.4), ylim=(-1.3, 1.3), aspect="equal")
    axes.set_axis_off()


def _draw_plane(axes: Axes, report: Report) -> None:
    shares = _shares(report, report.experiment.members)
    axes.bar(range(len(shares)), shares, color=_BLUE)
    axes.set(xlabel="Winner, numbered from the square's centre outwards", ylabel="Share of runs")
    axes.xaxis.set_major_locator(_whole_numbers())
    axes.yaxis.set_major_formatter(FuncFormatter(_percent))


def _draw_names(axes: Axes, report: Report) -> None:
    leaders = report.wins.most_common(_MOST_NAMES)
    shares = [wins / report.experiment.runs for _, wins in leaders]
    bars = axes.barh(range(len(leaders)), shares, color=_BLUE)
    axes.bar_label(bars, [f"{share:.1%}" for share in shares], padding=3)
    labels = [report.label(proposal) for proposal, _ in leaders]
    axes.set_yticks(range(len(leaders)), labels, parse_math=False)
    axes.invert_yaxis()
    axes.set(xlabel="Share of runs won", xlim=(0, 1.15 * max(shares, default=1)))
    axes.xaxis.set_major_formatter(FuncFormatter(_percent))


def _shares(report: Report, proposals: int) -> NDArray[np.float64]:
    return np.array([report.wins[p] / report.experiment.runs for p in range(proposals)])


def _percent(share: float, _position: int | None) -> str:
    return f"{100 * share:g}%"


def _whole_numbers() -> MaxNLocator:
    return MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10])

"""Gap against time as SVG: a panel for each family, with Majorant beside CP-SAT on the instances that both ran."""

from collections.abc import Iterator
from math import ceil, log10
from statistics import fmean
from xml.sax.saxutils import escape

from benchmarks.solver.contenders import MAJORANT
from benchmarks.solver.report import Group, Report

Curve = list[tuple[float, float]]  # (seconds, mean gap)

COLUMNS, WIDTH, HEIGHT = 3, 310, 220
LEFT, RIGHT, TOP, BOTTOM, LEGEND = 56, 18, 30, 30, 34
FIRST_SECOND, STEPS = 0.1, 40
GAP_TICKS = (0, 0.001, 0.01, 0.1, 1)
LINES = {
    "Majorant": 'stroke="#0b62a4"',
    "CP-SAT, the better of 2 and 8 workers": 'stroke="#c2570c" stroke-dasharray="6 3"',
}


def plot(report: Report, groups: list[Group]) -> str:
    panels = [panel for group in groups if (panel := "\n".join(_panel(report, group)))]
    width, height = COLUMNS * WIDTH, LEGEND + ceil(len(panels) / COLUMNS) * HEIGHT
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}">',
        "<style>text { font: 11px sans-serif } .title { font-weight: bold }</style>",
        "<title>Mean gap to the best known finish, against time</title>",
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
        '<text x="12" y="22" class="title">Mean gap to the best known finish, against time</text>',
    ]
    for x, (name, stroke) in zip((420, 540), LINES.items(), strict=True):
        parts.append(f'<path d="M{x} 18h26" {stroke} stroke-width="2"/><text x="{x + 32}" y="22">{name}</text>')
    for index, panel in enumerate(panels):
        row, column = divmod(index, COLUMNS)
        parts.append(f'<g transform="translate({column * WIDTH} {LEGEND + row * HEIGHT})">\n{panel}\n</g>')
    return "\n".join([*parts, "</svg>\n"])


def _panel(report: Report, group: Group) -> Iterator[str]:
    for limit in sorted(group.limits, reverse=True):
        peer = report.better_peer(group.files, limit)
        files = list(report.gaps(MAJORANT, report.gaps(peer, group.files, limit), limit))
        if files and limit > FIRST_SECOND:
            break
    else:
        return

    def x(seconds: float) -> float:
        return round(LEFT + (WIDTH - LEFT - RIGHT) * log10(seconds / FIRST_SECOND) / log10(limit / FIRST_SECOND), 1)

    yield f'<text x="{LEFT}" y="18" class="title">{escape(group.title)} ({len(files)})</text>'
    for gap in GAP_TICKS:
        yield f'<path d="M{LEFT} {_y(gap)}H{x(limit)}" stroke="#ddd"/>'
        yield f'<text x="{LEFT - 6}" y="{_y(gap) + 4}" text-anchor="end">{100 * gap:g}%</text>'
    for seconds in [*(tick for tick in (0.1, 1, 10) if tick < limit / 1.5), limit]:
        yield f'<text x="{x(seconds)}" y="{HEIGHT - BOTTOM + 16}" text-anchor="middle">{seconds:g} s</text>'
    for solver, stroke in zip((MAJORANT, peer), LINES.values(), strict=True):
        points = " ".join(f"{x(seconds)},{_y(gap)}" for seconds, gap in _curve(report, solver, files, limit))
        yield f'<polyline points="{points}" fill="none" {stroke} stroke-width="2"/>'


def _curve(report: Report, solver: str, files: list[str], limit: float) -> Curve:
    """From the moment at which every instance has a schedule."""
    curve = []
    for step in range(STEPS + 1):
        seconds = limit * (FIRST_SECOND / limit) ** (1 - step / STEPS)
        gaps = [gap for gap in report.gaps(solver, files, limit, seconds).values() if gap is not None]
        if len(gaps) == len(files):
            curve.append((seconds, fmean(gaps)))
    return curve


def _y(gap: float) -> float:
    """Logarithmic, but for a linear part near zero."""
    top, knee = GAP_TICKS[-1], GAP_TICKS[1] / 2
    share = log10(1 + min(max(gap, 0), top) / knee) / log10(1 + top / knee)
    return round(HEIGHT - BOTTOM - share * (HEIGHT - TOP - BOTTOM), 1)

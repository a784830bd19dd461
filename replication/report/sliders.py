"""Sliders that need no kernel: every frame is drawn beforehand, and the page shows one."""

import math
from collections.abc import Callable, Mapping
from html import escape
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from replication.report import html

Range = tuple[float, float, float, float]
#: The most frames of one figure. Ranges with more values are thinned.
MOST_FRAMES = 30
_MOVE = (
    "let frame = 0;"
    "for (const slider of this.querySelectorAll('input')) {"
    "const values = slider.dataset.values.split(' ');"
    "frame = frame * values.length + slider.valueAsNumber;"
    "slider.ariaValueText = slider.nextSibling.textContent = values[slider.value]; }"
    "this.querySelectorAll('img').forEach((image, i) => image.hidden = i != frame);"
)


def stops(ranges: Mapping[str, Range]) -> dict[str, list[float]]:
    """The values at which each slider stops, among which is its starting value."""
    full = {
        key: [round(least + i * step, 10) for i in range(int((most - least) / step + 1e-9) + 1)]
        for key, (_, least, most, step) in ranges.items()
    }
    counts = {key: len(values) for key, values in full.items()}
    while math.prod(counts.values()) > MOST_FRAMES:
        counts[max(counts, key=counts.__getitem__)] -= 1
    kept = {}
    for key, values in full.items():
        kept[key] = [values[round(i)] for i in np.linspace(0, len(values) - 1, counts[key])]
        start = ranges[key][0]
        kept[key][int(np.abs(np.subtract(kept[key], start)).argmin())] = start
    return kept


def frames(draw: Callable[..., Figure], ranges: Mapping[str, Range], caption: str, alt: str) -> str:
    """A figure with sliders, as HTML that ends with the ``figcaption`` given."""
    values, starts = stops(ranges), tuple(each[0] for each in ranges.values())
    first = draw(**dict(zip(values, starts, strict=True)))
    images = {starts: _frame(first)}
    for setting in set(product(*values.values())) - {starts}:
        figure = draw(**dict(zip(values, setting, strict=True)))
        if len(figure.axes) == len(first.axes):  # one layout keeps the axes still, and is quicker
            figure.set_layout_engine("none")
            for ax, model in zip(figure.axes, first.axes, strict=True):
                ax.set_position(model.get_position(original=True))
        images[setting] = _frame(figure)
    tags = [html.img(images[each], alt, each != starts) for each in product(*values.values())]
    controls = [_control(key, values[key], ranges[key][0]) for key in values]
    return (
        f'<figure class="result sliders" oninput="{_MOVE}">'
        f"{''.join(tags)}<div>{''.join(controls)}</div>{caption}</figure>"
    )


def _frame(figure: Figure) -> bytes:
    """A small image, not cropped to its contents, so that all frames have one size."""
    plt.close(figure)
    figure.set(dpi=120, facecolor="white")
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    return html.webp(picture.quantize(64, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE))


def _control(key: str, values: list[float], start: float) -> str:
    labels = [f"{value:z.4g}".replace("-", "−") for value in values]
    at = values.index(start)
    return (
        f'<label>{escape(key.replace("_", " "))} <input type="range" autocomplete="off" min="0" '
        f'max="{len(values) - 1}" value="{at}" data-values="{" ".join(labels)}" '
        f'aria-valuetext="{labels[at]}"><output>{labels[at]}</output></label>'
    )

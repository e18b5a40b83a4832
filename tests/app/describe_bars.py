"""Prints as JSON the blue error bars of a rendered figure, and the gaps in its orange curve."""

import json
import sys

import numpy as np
from PIL import Image

pixels = np.asarray(Image.open(sys.argv[1]).convert("RGB")).astype(int)
pixels = pixels[len(pixels) // 6:]  # below the legend
red, blue = pixels[..., 0], pixels[..., 2]
is_blue, is_orange = blue - red > 80, red - blue > 80


def runs(mask):
    """The start and the length of each run of true values."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], mask.astype(int), [0]])))
    return list(zip(edges[::2], edges[1::2] - edges[::2]))


# A dot is 7 pixels high, so a taller stroke is a bar.
tall = np.array([any(length > 9 for _, length in runs(column)) for column in is_blue.T])
curve = np.flatnonzero(is_orange.any(axis=0))
covered = (is_orange | is_blue).any(axis=0)[curve[0]:curve[-1]]
print(json.dumps({"bars": len(runs(tall)), "gaps_in_curve": len(runs(~covered))}))

"""Prints as JSON the hue to the left and the right of a rendered map, and its dark pixels."""

import json
import sys

import numpy as np
from PIL import Image

pixels = np.asarray(Image.open(sys.argv[1]).convert("RGB")).astype(int)
height, width, _ = pixels.shape
inside = pixels[height // 3:height * 6 // 10, width // 5:width * 3 // 4]


def hue(patch):
    warmth = np.median(patch[..., 0] - patch[..., 2])
    return "orange" if warmth > 30 else "blue" if warmth < -30 else "neutral"


print(json.dumps({"left": hue(inside[:, :width // 10]), "right": hue(inside[:, -width // 10:]),
                  "contour_pixels": int((inside.max(axis=2) < 70).sum())}))

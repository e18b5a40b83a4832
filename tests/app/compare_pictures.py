"""Prints the share of the pixels that differ visibly between two pictures."""

import sys

from PIL import Image, ImageChops

first, second = (Image.open(name).convert("RGB") for name in sys.argv[1:])
counts = ImageChops.difference(first, second).convert("L").histogram()
print(sum(counts[10:]) / sum(counts))

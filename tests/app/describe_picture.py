"""Prints as JSON how many pixels of a PNG have each of the given colours, and how varied it is."""

import json
import sys

from PIL import Image

picture = Image.open(sys.argv[1]).convert("RGB")
counts = {"%02X%02X%02X" % colour: count for count, colour in picture.getcolors(1 << 24)}
print(json.dumps({"colours": len(counts), **{name: counts.get(name, 0) for name in sys.argv[2:]}}))

"""Draws the manual's figures again:  ./run python docs/draw_images.py    (takes two minutes)

model.svg is drawn by hand, cell.png by the command in in-situ.md, and error-against-time.svg by
validation/benchmarks/speed.py.
"""

import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parents[1]
BAND = "--bleach 1um --times 1:100:20:log --samples 64"

# The folder and the command of each run, and the images that its figures become.
RUNS: list[tuple[str, str, dict[str, str]]] = [
    ("strains", "fit strains.toml", {"conditions-1": "strains.svg"}),
    ("scan", "solve pom1 --scan membrane=-6:6:121 --blur 100nm",
     {"scan-membrane": "pom1-scan.svg"}),
    ("one-state", "fit examples/pom1/one-state.toml",
     {"data-1": "pom1-fit-scan.svg", "data-3": "pom1-fit-half.svg"}),
    ("drained", "fit examples/pom1/drained.toml", {}),
    ("clusters", "fit examples/pom1/clusters.toml", {}),
    ("ranked", "compare one-state drained clusters", {"models-2": "pom1-fit-whole.svg"}),
    ("drained-band", f"uncertainty drained {BAND}", {}),
    ("clusters-band", f"uncertainty clusters {BAND}", {}),
    ("bands", "compare clusters-band drained-band", {"band-recovery": "pom1-bands.svg"}),
    ("leak", "sweep cycle --vary k_leak=1e-4:1:9:log --plot polarization:power",
     {"polarization-against-power": "leak.svg"}),
    ("carried", "sweep carried.toml --vary u_board=0,1,10 --protein Pom1 --scan membrane=-4:4:81 "
     "--blur 200nm", {"scan-membrane": "carried-pom1.svg"}),
    ("rivals", "evolve rivals.toml --until 400 --frames 40 --tolerance 1e-2",
     {"kymograph": "one-pole-kymograph.png"}),
    ("branch", "branch wave_pinning --vary N=5600:4000", {"active.center": "one-pole-branch.svg"}),
    ("checks", "validate --quick",
     {"crowding": "crowding.svg", "diffusion": "diffusion.svg", "front": "front.svg"}),
]


def runs_of_gallery() -> list[tuple[str, str, dict[str, str]]]:
    """Each image of the README's gallery is named CASE-FIGURE.png, and followed by its command."""
    entries = re.findall(r"images/(cases/(\w+)-([\w-]+)\.png)\).*?`\./run (.*?)`",
                         (ROOT / "README.md").read_text())
    return [(f"case-{case}", command, {figure: image}) for image, case, figure, command in entries]


def copy_image(picture: Path, image: Path) -> None:
    if image.suffix == ".svg":
        shutil.copy(picture, image)
        return
    with Image.open(picture) as large:
        large.resize((640, 640 * large.height // large.width)).convert("RGB").quantize().save(image)


def main(work: Path) -> None:
    (work / "examples").symlink_to(ROOT / "examples")
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for text, name in re.findall(r"```toml\n(# (\w+\.toml)\n[^`]*)```", page.read_text()):
            (work / name).write_text(text)
    for folder, command, images in runs_of_gallery() + RUNS:
        subprocess.run([ROOT / "build/filapol", *shlex.split(command), "--figures", "png", "-q",
                        "-o", folder], cwd=work, check=True, stdout=subprocess.DEVNULL)
        for figure, name in images.items():
            image = ROOT / "docs/images" / name
            copy_image(work / folder / f"figure-{figure}{image.suffix}", image)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))

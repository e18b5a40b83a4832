"""Lets this Python import an installed module. Usage: make_importable.py PREFIX FOLDER

Under ~/.local or /usr/local, Python looks only into a folder that is named after its version. This
leaves a .pth file there that leads to the module's FOLDER, and prints that file's path.
"""

import os
import site
import sys
from pathlib import Path


def make_importable(prefix: Path, modules: Path) -> None:
    searched = [Path(folder).resolve()
                for folder in (*site.getsitepackages(), site.getusersitepackages())]
    if modules in searched:
        return
    within = [folder for folder in searched if folder.parents[2] == prefix]
    if not within:
        print(f"-- To import filapol, add {modules} to PYTHONPATH.", file=sys.stderr)
        return
    link = within[0] / "filapol.pth"
    staged = Path(os.environ.get("DESTDIR", "") + str(link))
    staged.parent.mkdir(parents=True, exist_ok=True)
    staged.write_text(os.path.relpath(modules, link.parent) + "\n")
    print(link)


if __name__ == "__main__":
    root = Path(sys.argv[1] or "/").resolve()
    make_importable(root, (root / sys.argv[2]).resolve())

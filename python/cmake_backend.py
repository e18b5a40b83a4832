"""Lets pip build the module with CMake (PEP 517).

It needs no other Python package, and so no network. The setting `build-dir` names a folder to build
in and to keep; one that is configured already is used as it is.
"""

import base64
import hashlib
import io
import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
NEEDS = ("filapol needs the packages of the lines `build` and `python` in scripts/packages.txt. On "
         "Debian, `scripts/install-packages build python` installs them.")

Settings = dict[str, str] | None


def _version() -> str:
    return str(re.findall(r"project\(filapol VERSION (\S+)", _text("CMakeLists.txt"))[0])


def _text(name: str) -> str:
    return (ROOT / name).read_text(encoding="utf-8")


def _metadata() -> bytes:
    project = tomllib.loads(_text("pyproject.toml"))["project"]
    lines = ["Metadata-Version: 2.1", f"Name: {project['name']}", f"Version: {_version()}",
             f"Summary: {project['description']}", f"Requires-Python: {project['requires-python']}"]
    lines += [f"Requires-Dist: {name}" for name in project["dependencies"]]
    for extra, names in project["optional-dependencies"].items():
        lines += [f"Provides-Extra: {extra}"]
        lines += [f'Requires-Dist: {name}; extra == "{extra}"' for name in names]
    return "\n".join([*lines, "Description-Content-Type: text/markdown", "",
                      _text("README.md")]).encode()


def _cmake(*arguments: object) -> None:
    try:
        subprocess.run(["cmake", *map(str, arguments)], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise RuntimeError(f"{error}\n{NEEDS}") from None


def _install(build: Path, prefix: Path) -> None:
    if not (build / "build.ninja").exists():
        _cmake("-S", ROOT, "-B", build, "--preset", "release",
               f"-DPython_EXECUTABLE={sys.executable}", "-DCMAKE_REQUIRE_FIND_PACKAGE_pybind11=ON")
    gigabytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 1e9
    compilers = min(len(os.sched_getaffinity(0)), int(gigabytes / 1.5) + 1)
    _cmake("--build", build, "--target", "filapol_python", "--parallel", compilers)
    _cmake("--install", build, "--component", "wheel", "--prefix", prefix, "--strip")
    if not (prefix / "filapol" / f"_core{sysconfig.get_config_var('EXT_SUFFIX')}").exists():
        raise RuntimeError(f"{build} was configured for another Python. Name a new folder.")


def _record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def prepare_metadata_for_build_wheel(metadata_directory: str,
                                     config_settings: Settings = None) -> str:
    """Lets pip find a missing dependency before the minutes of compiling."""
    folder = Path(metadata_directory) / f"filapol-{_version()}.dist-info"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "METADATA").write_bytes(_metadata())
    return folder.name


def build_wheel(wheel_directory: str, config_settings: Settings = None,
                metadata_directory: str | None = None) -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    name = f"filapol-{_version()}-{tag}.whl"
    with tempfile.TemporaryDirectory() as scratch:
        prefix = Path(scratch) / "wheel"
        _install(ROOT / (config_settings or {}).get("build-dir", f"{scratch}/build"), prefix)
        info = prefix / prepare_metadata_for_build_wheel(str(prefix))
        (info / "WHEEL").write_text(
            f"Wheel-Version: 1.0\nGenerator: filapol\nRoot-Is-Purelib: false\nTag: {tag}\n")
        files = {str(path.relative_to(prefix)): path
                 for path in sorted(prefix.rglob("*")) if path.is_file()}
        with zipfile.ZipFile(Path(wheel_directory) / name, "w", zipfile.ZIP_DEFLATED,
                             strict_timestamps=False) as wheel:
            for entry, path in files.items():
                wheel.write(path, entry)
            record = [_record_line(entry, path.read_bytes()) for entry, path in files.items()]
            wheel.writestr(f"{info.name}/RECORD", "".join(record) + f"{info.name}/RECORD,,\n")
    return name


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    """Of the files that git tracks."""
    stem = f"filapol-{_version()}"
    tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True)
    with tarfile.open(Path(sdist_directory) / f"{stem}.tar.gz", "w:gz") as archive:
        for name in filter(None, tracked.split("\0")):
            archive.add(ROOT / name, f"{stem}/{name}")
        entry = tarfile.TarInfo(f"{stem}/PKG-INFO")
        entry.size = len(_metadata())
        archive.addfile(entry, io.BytesIO(_metadata()))
    return f"{stem}.tar.gz"

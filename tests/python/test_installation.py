"""pip, and the example notebook.

Compiling would take minutes, so pip is pointed at the build at hand. scripts/try-pip does without.
"""

import base64
import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest
from conftest import BUILD, ROOT


def run(*words):
    plain = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return subprocess.run(words, check=True, text=True, stdout=subprocess.PIPE, env=plain).stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_module_needs_neither_checkout_nor_network(source):
    for name in ("pyproject.toml", "README.md", "CMakeLists.txt", "python/cmake_backend.py"):
        Path("checkout", name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, Path("checkout", name))
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
    pip = ["venv/bin/python", "-m", "pip", "--isolated", "--no-cache-dir", "--quiet"]
    offline = ["--no-index", "--config-settings", f"build-dir={BUILD}"]
    if source == "wheel":
        run(*pip, "wheel", *offline, "--no-deps", "--wheel-dir", "checkout", "./checkout")
        run(*pip, "install", "--no-index", *Path("checkout").glob("*.whl"))
    else:
        git = ["git", "-C", "checkout", "-c", "user.name=test", "-c", "user.email=test@invalid"]
        for step in ("init --quiet", "add .", "commit --quiet --message all"):
            run(*git, *step.split())
        run(*pip, "install", *offline, "git+" + Path("checkout").resolve().as_uri())
    shutil.rmtree("checkout")
    run("venv/bin/python", ROOT / "tests/installed/use_module.py")
    installed = {path.name for path in Path("venv").glob("lib/*/site-packages/filapol/*")}
    assert {"py.typed", "_core.pyi"} <= installed


def test_python_finds_the_module_in_the_users_own_prefix(monkeypatch):
    monkeypatch.setenv("HOME", os.getcwd())
    run("cmake", "--install", BUILD, "--prefix", ".local")
    found = run(sys.executable, "-c", "import filapol; print(filapol.__file__)")
    assert found.startswith(os.path.abspath(".local"))


def test_a_relative_folder_for_libraries_lies_within_the_prefix():
    run("cmake", "-S", ROOT, "-B", "built", "-G", "Ninja", "-DCMAKE_INSTALL_LIBDIR=lib64")
    script = Path("built/cmake_install.cmake").read_text()
    assert "${CMAKE_INSTALL_PREFIX}/lib64" in script and os.path.abspath("lib64") not in script


def test_the_notebook_goes_from_a_solve_to_the_pom1_fit(monkeypatch):
    for variable in ("JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(variable, os.getcwd())
    notebook = nbformat.read("examples/pom1.ipynb", as_version=4)
    client = nbclient.NotebookClient(notebook, timeout=300,
                                     resources={"metadata": {"path": "examples"}})
    client.km = client.create_kernel_manager()
    client.km.transport, client.km.ip = "ipc", str(Path("kernel").resolve())
    client.km.kernel_spec.argv[0] = sys.executable
    client.execute(cleanup_kc=True)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output.get("data", {}) for output in outputs]
    html = "".join(data.get("text/html", "") for data in shown)
    text = "".join(output.get("text", "") for output in outputs)
    assert "filapol-report" in html and "<img" in html
    assert "D_M = 0.068" in text and "k_off = 0.072" in text
    assert "ResultWarning" in text and "% " in text
    assert base64.b64decode(shown[-1]["image/png"]).startswith(b"\x89PNG")

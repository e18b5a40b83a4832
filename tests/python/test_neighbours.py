"""The module beside other libraries. Each test has an interpreter of its own."""

import os
import subprocess
from pathlib import Path

import pytest
from conftest import mpirun, python

NEIGHBOURS = {
    "h5py": ("import h5py", """
with h5py.File("out/result.h5") as file:
    assert file["observables/flux"][()] == filapol.open("out").observables["flux"].value
"""),
    "matplotlib": ("import matplotlib.pyplot as plt", """
plt.plot(cell.membrane.position, cell.membrane.density)
plt.savefig("spot.png")
"""),
    "mpi4py": ("from mpi4py import MPI", """
assert MPI.COMM_WORLD.allreduce(2) == 2
try:
    MPI.COMM_SELF.send(0, dest=7)
except MPI.Exception:
    pass
"""),
}
USE = """
import filapol
cell = filapol.solve("small_box", L="1000 nm", output="out", force=True)
assert filapol.sweep("small_box", vary={"D_B": "1:9:30"}, threads=2).ok
"""


@pytest.mark.parametrize("comes_first", [True, False])
@pytest.mark.parametrize("name", NEIGHBOURS)
def test_a_neighbour_works_whichever_comes_first(name, comes_first):
    imports, use = NEIGHBOURS[name]
    start = imports + USE if comes_first else USE + imports
    printed = python(start + use + 'print(filapol.solve("small_box").observables["flux"].value)',
                     MPLBACKEND="agg", HWLOC_COMPONENTS="-gl",
                     OMPI_MCA_orte_tmpdir_base=os.getcwd())
    assert float(printed) == pytest.approx(0.2128721, abs=1e-7)


@pytest.mark.parametrize("imports", ["from mpi4py import MPI; import filapol",
                                     "import filapol; from mpi4py import MPI"])
def test_ranks_compute_apart(imports):
    assert python(f"""
        {imports}
        world = MPI.COMM_WORLD
        handler = MPI.COMM_SELF.Get_errhandler()
        if world.rank == 1:
            assert not filapol.sweep("crowded", vary={{"D_B": "1:9:60"}}, threads=2).warnings
        found = world.gather(filapol.solve("small_box", D_B=1 + world.rank).parameters["D_B"])
        assert MPI.COMM_SELF.Get_errhandler() == handler
        if world.rank == 0:
            print(found)
    """, mpirun(2)) == "[1.0, 2.0]\n"


@pytest.mark.parametrize("source", ["environment", "file"])
def test_only_petsc_options_with_the_prefix_are_obeyed(source):
    options = ["-fp_trap", "-log_view", "-filapol_ksp_view ascii:seen.txt"]
    if source == "file":
        Path(".petscrc").write_text("\n".join(options))
    assert python("""
        import filapol
        swept = filapol.sweep("crowded", vary={"D_B": "1:9:60"}, threads=2)
        print(filapol.solve("small_box", D_B="inf").ok, swept.ok, swept.warnings)
    """, PETSC_OPTIONS=" ".join(options) if source == "environment" else "") == "True True []\n"
    assert "KSP Object" in Path("seen.txt").read_text()


@pytest.mark.parametrize("method, solves_first", [("fork", True), ("fork", False), ("spawn", True)])
def test_a_pool_of_processes_passes_cases_and_results(method, solves_first):
    assert python(f"""
        import multiprocessing
        import filapol

        if __name__ == "__main__":
            if {solves_first}:
                filapol.sweep("small_box", vary={{"D_B": "1:9:50"}})
            cases = [filapol.Case("small_box", D_B=D_B) for D_B in (1, 2, 3)]
            with multiprocessing.get_context("{method}").Pool(2) as pool:
                cells = pool.map(filapol.solve, cases)
                swept = pool.apply(filapol.sweep, cases[:1], dict(vary="D_B=1:3:3", threads=2))
            fluxes = [cell.observables["flux"].value for cell in cells]
            print(fluxes == list(swept.table()["flux"]), cells[0].bulk.density.ndim)
    """) == "True 2\n"


def test_the_children_of_a_rank_compute_alone():
    assert python("""
        import multiprocessing
        import filapol

        if __name__ == "__main__":
            for method in ("fork", "spawn"):
                with multiprocessing.get_context(method).Pool(2) as pool:
                    print(all(cell.ok for cell in pool.map(filapol.solve, ["small_box"] * 4)))
    """, mpirun(1)) == "True\n" * 2


def test_a_fork_in_the_middle_of_a_call_is_told_so():
    assert "forked in the middle" in python("""
        import os, threading, filapol
        running = threading.Event()
        threading.Thread(daemon=True, target=lambda: filapol.simulate(
            "baseline", precision=1e-5, threads=1, progress=lambda now: running.set())).start()
        running.wait()
        if os.fork() == 0:
            try:
                filapol.solve("baseline")
            except RuntimeError as error:
                print(error)
        else:
            os.wait()
    """, PYTHONWARNINGS="ignore::DeprecationWarning")  # from 3.12 on, of such a fork


def test_the_environment_signals_and_blas_stay_as_they_were_and_mpiexec_works():
    assert python(f"""
        import ctypes, os, re, subprocess
        os.environ.pop("OPENBLAS_NUM_THREADS", None)
        import filapol
        blas = ctypes.CDLL("libopenblas.so.0")
        blas.openblas_set_num_threads(3)

        def state():
            status = open("/proc/self/status").read()
            # The C library takes two signals for itself with the first thread.
            signals = [int(mask, 16) % 2**31 for mask in re.findall(r"Sig[BIC]..:\\s(.*)", status)]
            return (sorted(subprocess.check_output("env").splitlines()), signals,
                    blas.openblas_get_num_threads())

        before = state()
        filapol.sweep("small_box", vary={{"D_B": "1:9:300"}})
        assert state() == before
        subprocess.run({mpirun(2)} + ["echo", "hello"], check=True)
    """) == "hello\n" * 2


def test_a_decimal_comma_changes_nothing_and_stays():
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", "./de_DE.UTF-8"], check=True)
    script = """
        import locale, filapol
        locale.setlocale(locale.LC_ALL, "")
        marks = set()
        cell = filapol.solve("pom1", L="4500.5 nm", tolerance=0.5e-3, scan={"membrane": [0.5]})
        swept = filapol.sweep("crowded", vary={"k_FB": "0.5 /min:9.5 /min:60"}, tolerance=0.5e-2,
                              progress=lambda now: marks.add(locale.str(0.5)))
        cell.save("out", force=True)
        print(cell, cell.scans, swept.table(), filapol.open("out").table("membrane"), cell.figures)
        print(*(marks | {locale.str(0.5)}))
    """
    *plain, point = python(script, LC_ALL="C.UTF-8").splitlines()
    *german, comma = python(script, LC_ALL="de_DE.UTF-8", LOCPATH=os.getcwd()).splitlines()
    assert (point, comma) == ("0.5", "0,5")
    assert german == plain

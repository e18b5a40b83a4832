#!/bin/bash
# A large sweep under Slurm:
#
#     sbatch sweep.sbatch
#     sbatch --ntasks 256 sweep.sbatch my-cell.toml --points mutants.csv -o mutants
#
# If time runs out or the job is requeued, the same command goes on from the checkpoint, on any
# number of tasks. The folder must be on a file system that every node of such a job can see.
#SBATCH --job-name=filapol-sweep
#SBATCH --ntasks=32
#SBATCH --mem-per-cpu=500M
#SBATCH --time=00:30:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

if (($# == 0)); then
  set -- crowded --vary copies=1e2:1e6:41:log --vary D_B=1:100:21:log --vary v_F=0.1:1:10 -o crowding
fi

# `srun --mpi=list` shows what the cluster offers. Without pmix, put mpirun in the place of both words.
srun --mpi=pmix filapol sweep "$@" --resume

#!/usr/bin/env bash
# A run on the CPUs of several nodes, under Open MPI, with one rank on each. Submit it with sbatch from the folder that
# holds configs/. STUDY and PATHS choose the work. It is sized for a billion paths of the benchmark. If it is requeued,
# or you submit it again after its time has run out, it resumes from its checkpoint.
#SBATCH --job-name=granary
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=8
#SBATCH --mem=1G
#SBATCH --time=00:15:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# mpirun starts its daemons with srun, which in Slurm 22.05 does not take --cpus-per-task from the job.
export SRUN_CPUS_PER_TASK=$SLURM_CPUS_PER_TASK
# Slurm ends a job by signalling mpirun's daemons too, so a last checkpoint is not certain. One is written each minute.
mpirun --bind-to none \
  granary run "${STUDY:-configs/benchmark.toml}" --paths "${PATHS:-1e9}" --device cpu \
  --checkpoint checkpoint.h5 --checkpoint-every 60 -o result.h5

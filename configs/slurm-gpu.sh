#!/usr/bin/env bash
# A billion paths on one node's GPUs. Submit it with sbatch from the folder that holds configs/.
# If the time runs out or the job is preempted, submit it again: it resumes from its checkpoint.
#SBATCH --job-name=granary
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --gpus-per-node=4
#SBATCH --cpus-per-task=8
#SBATCH --mem=4G
#SBATCH --time=01:00:00
#SBATCH --signal=USR1@120
#SBATCH --requeue
set -euo pipefail

srun granary run "${STUDY:-configs/benchmark.toml}" --paths "${PATHS:-1e9}" --device cuda \
  --checkpoint checkpoint.h5 -o result.h5

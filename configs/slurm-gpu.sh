#!/usr/bin/env bash
# A run on one GPU. Submit it with sbatch from the folder that holds configs/. STUDY and PATHS choose the work.
# It is sized for a billion paths of the benchmark. If it is requeued, or you submit it again after its time has run out,
# it resumes from its checkpoint. For more GPUs raise --gpus-per-node alone, since one task uses them all.
#SBATCH --job-name=granary
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --gpus-per-node=1
#SBATCH --cpus-per-task=2
#SBATCH --mem=2G
#SBATCH --time=00:15:00
#SBATCH --signal=USR1@60
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# In Slurm 22.05, srun does not take --cpus-per-task from the job.
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" \
  granary run "${STUDY:-configs/benchmark.toml}" --paths "${PATHS:-1e9}" --device cuda \
  --checkpoint checkpoint.h5 -o result.h5

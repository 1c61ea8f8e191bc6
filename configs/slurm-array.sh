#!/usr/bin/env bash
# A billion paths as a job array. Run it on a login node, from the folder that holds configs/. It submits itself three
# times: to prepare, for the shards, and to merge them.
#SBATCH --job-name=granary
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --mem=4G
#SBATCH --time=01:00:00
#SBATCH --signal=USR1@120
#SBATCH --requeue
set -euo pipefail
shards=${SHARDS:-20}

case ${1:-submit} in
  submit)
    prepared=$(sbatch --parsable "$0" prepare)
    array=$(sbatch --parsable --dependency="afterok:${prepared%%;*}" --array="1-$shards" "$0" shard)
    sbatch --dependency="afterok:${array%%;*}" "$0" merge
    ;;
  prepare)
    srun granary prepare "${STUDY:-configs/benchmark.toml}" --paths "${PATHS:-1e9}" -o prepared.h5
    ;;
  shard)
    srun granary run prepared.h5 --shard "$SLURM_ARRAY_TASK_ID/$shards" \
      --checkpoint "checkpoint-$SLURM_ARRAY_TASK_ID.h5" -o "shard-$SLURM_ARRAY_TASK_ID.h5"
    ;;
  merge)
    srun granary merge shard-*.h5 -o result.h5
    ;;
esac

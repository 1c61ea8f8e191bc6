#!/usr/bin/env bash
# A run as a job array. Run it on a login node, from the folder that holds configs/. It submits itself three times: to
# prepare, for the shards, and to merge them. STUDY, PATHS and SHARDS choose the work, and any arguments, such as
# --partition=short, go to sbatch. It is sized for a billion paths of the benchmark. A shard that is requeued resumes
# from its checkpoint, and so do all if you run the script again.
#SBATCH --job-name=granary
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=4
#SBATCH --mem=1G
#SBATCH --time=00:15:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --kill-on-invalid-dep=yes
set -euo pipefail
shards=${SHARDS:-4}

# In Slurm 22.05, srun does not take --cpus-per-task from the job.
step() { srun --cpus-per-task="$SLURM_CPUS_PER_TASK" granary "$@"; }

case ${1:-} in
  prepare)
    step prepare "${STUDY:-configs/benchmark.toml}" --paths "${PATHS:-1e9}" -o prepared.h5
    ;;
  shard)
    step run prepared.h5 --shard "$SLURM_ARRAY_TASK_ID/$shards" \
      --checkpoint "checkpoint-$SLURM_ARRAY_TASK_ID.h5" -o "shard-$SLURM_ARRAY_TASK_ID.h5"
    ;;
  merge)
    mapfile -t files < <(seq -f shard-%.0f.h5 "$shards")
    step merge "${files[@]}" -o result.h5
    ;;
  *)
    prepared=$(sbatch --parsable "$@" "$0" prepare)
    array=$(sbatch --parsable "$@" --dependency="afterok:${prepared%%;*}" --array="1-$shards" --signal=USR1@60 "$0" shard)
    sbatch "$@" --dependency="afterok:${array%%;*}" --cpus-per-task=1 "$0" merge
    ;;
esac

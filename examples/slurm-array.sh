#!/bin/bash
# Proves the families of a JSON Lines file as a Slurm job array of N tasks:
#
#   sbatch --array=1-8 slurm-array.sh 8 families.jsonl proofs --time-limit 60
#
# Task I writes its certificates and results-I-of-N.jsonl to the folder. Submit again to go on where
# a run stopped: finished proofs are checked and kept. N is an argument so that --array=3,7 repeats
# just those shards. Set JSR_PROVE if jsr-prove is not on the PATH.
#
#SBATCH --job-name=jsr-prove
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
set -euo pipefail

task=${SLURM_ARRAY_TASK_ID:-0}
if [[ $# -lt 3 || ! $1 =~ ^[1-9][0-9]*$ ]] || ((task < 1 || task > $1)); then
    echo "usage: sbatch --array=1-N slurm-array.sh N FAMILIES.jsonl DIR [OPTION...]" >&2
    exit 2
fi
shards=$1 families=$2 dir=$3
shift 3

# A task that is killed must not replace an earlier result file with a part of one.
mkdir -p -- "$dir"
results=$dir/results-$task-of-$shards.jsonl
draft=$results.${SLURM_JOB_ID:-$$}.part
trap 'rm -f -- "$draft"' EXIT
trap 'exit 130' INT
trap 'exit 143' TERM

status=0
"${JSR_PROVE:-jsr-prove}" batch "$families" --out-dir "$dir" --shard "$task/$shards" --json \
    --threads "${SLURM_CPUS_PER_TASK:-1}" "$@" >"$draft" || status=$?

case $status in
0 | 1 | 3) # "Not below" and "bounds only" are results too.
    mv -- "$draft" "$results"
    exit 0
    ;;
2) # A bad line fails the task, but the other lines have their results.
    if [[ -s $draft ]]; then mv -- "$draft" "$results"; fi
    ;;
esac
exit "$status"

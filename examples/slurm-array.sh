#!/bin/bash
# Proves the families of a JSON Lines file as a Slurm job array of N tasks:
#
#   sbatch --array=1-8 slurm-array.sh 8 families.jsonl proofs --time-limit 60
#
# Task I writes its certificates and results-I-of-N.jsonl to the folder, or results-I-of-N.jsonl.part if
# it is stopped. Submit again to go on: finished proofs are checked and kept. N is an argument so that
# --array=3,7 repeats just those shards. The tasks may also count from 0, as in --array=0-7. Set JSR_PROVE
# if jsr-prove is not on the PATH.
#
#SBATCH --job-name=jsr-prove
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
set -euo pipefail

task=${SLURM_ARRAY_TASK_ID:-}
if [[ $# -lt 3 || ! $1 =~ ^[1-9][0-9]*$ || ! $task =~ ^[0-9]+$ ]] || ((task > $1)); then
    echo "usage: sbatch --array=1-N slurm-array.sh N FAMILIES.jsonl DIR [OPTION...]" >&2
    exit 2
fi
shards=$1 families=$2 dir=$3
shift 3
[[ " $* " == *" --threads"[\ =]* ]] || set -- --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"

# A task that is stopped must not replace an earlier result file with a part of one.
mkdir -p -- "$dir"
results=$dir/results-$task-of-$shards.jsonl
draft=$results.${SLURM_JOB_ID:-$$}.part

# The prover runs in the background, since a shell handles no signal while it waits for the foreground.
stopped=
prover=
stop() {
    stopped=$1
    [[ -z $prover ]] || kill -TERM "$prover" 2>/dev/null || true
}
trap 'stop 130' INT
trap 'stop 143' TERM
"${JSR_PROVE:-jsr-prove}" batch "$families" --out-dir "$dir" --shard "$task/$shards" --json "$@" <&0 >"$draft" &
prover=$!
[[ -z $stopped ]] || stop "$stopped"

status=0
wait "$prover" || status=$?
if [[ -n $stopped ]]; then
    # A signal ends the wait, but the prover still has results to write.
    until wait; do :; done
    mv -- "$draft" "$results.part"
    exit "$stopped"
fi

case $status in
0 | 1 | 3) # "Not below" and "bounds only" are results too.
    status=0
    ;;
2) # A bad line fails the task, but the other lines have their results.
    [[ -s $draft ]] || { rm -- "$draft" && exit 2; }
    ;;
*)
    mv -- "$draft" "$results.part"
    exit "$status"
    ;;
esac
mv -- "$draft" "$results"
rm -f -- "$results.part"
exit "$status"

#!/bin/bash
#SBATCH --job-name=htseries
#SBATCH --requeue
#SBATCH --open-mode=append
#
# Computes a series, requeues itself until that is done, and verifies the result, which then records its checks.
#
#     sbatch --ntasks=64 --time=24:00:00 run.sbatch MODEL ORDER [--full] [options of htseries run]
#
# --full verifies a lattice's series to its top order, which costs as much as the run or a few times that.
# The result is MODEL_ORDER.h5, unless --output says otherwise. As a job array, each task computes its share of a
# compressed run, and the same command without --array then joins the shares and computes what is missing.
# HTSERIES names the program, if it is not on the PATH.
set -u

say() { echo "run.sbatch: $*" >&2; }

if (($# < 2)) || [[ -z ${SLURM_JOB_ID:-} ]]; then
  say "usage: sbatch [options of sbatch] run.sbatch MODEL ORDER [--full] [options of htseries run]"
  exit 2
fi
export GLIBC_TUNABLES=${GLIBC_TUNABLES:-glibc.malloc.hugetlb=1} # transparent huge pages, where they must be asked for
program=${HTSERIES:-htseries}
model=$1 order=$2
shift 2

output=$(basename "$model" .toml)_$order.h5 checkpoint='' earlier='' for_run=() for_verify=()
for word; do
  case $earlier in --output) output=$word ;; --checkpoint) checkpoint=$word ;; esac
  case $earlier in --memory | --checkpoint-every | --progress) for_verify+=("$earlier" "$word") ;; esac
  case $word in --memory=* | --checkpoint-every=* | --progress=*) for_verify+=("$word") ;; esac
  case $word in --output=*) output=${word#*=} ;; --checkpoint=*) checkpoint=${word#*=} ;; esac
  if [[ $word == --full ]]; then for_verify+=("$word"); else for_run+=("$word"); fi
  earlier=$word
done
[[ $output != -* ]] || output=./$output
checks=$output.checks layout=$output.array

job=$SLURM_JOB_ID shard=()
if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
  # The last task's own number stands for the whole array.
  job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
  # The first array fixes the shares, so that some of its tasks can be submitted again.
  first=${SLURM_ARRAY_TASK_MIN:-0} last=${SLURM_ARRAY_TASK_MAX:-0} step=${SLURM_ARRAY_TASK_STEP:-1}
  if [[ -s $layout ]] && read -ra known <"$layout" && ((known[0] <= first && last <= known[1])); then
    first=${known[0]} last=${known[1]} step=${known[2]}
  elif ((first == last && first > 1)); then
    say "no array has run here of which task $first could be a share; submit the whole array, or the job without --array"
    exit 2
  else
    echo "$first $last $step" >"$layout.$job" && mv "$layout.$job" "$layout"
  fi
  shard=(--shard "$(((SLURM_ARRAY_TASK_ID - first) / step))/$(((last - first) / step + 1))")
fi

# From a list such as "16(x3),8". SLURM_NTASKS would miss a change by 'scontrol update'.
tasks=$(tr ',' '\n' <<<"$SLURM_TASKS_PER_NODE" | awk -F '[(x)]+' '{ sum += $1 * ($2 == "" ? 1 : $2) } END { print sum }')
threads=${SLURM_CPUS_PER_TASK:-1}

# A busy controller lets a query fail now and then.
ask() {
  local pause
  for pause in 1 2 4 8 0; do
    squeue --noheader --jobs="$job" --format="$1" && return
    sleep "$pause"
  done
  return 1
}

time_left() {
  ask %L && return
  if [[ -n ${SLURM_JOB_END_TIME:-} ]]; then
    local left=$((SLURM_JOB_END_TIME - $(date +%s)))
    echo "0:$((left > 0 ? left : 0))"
  else
    say "squeue does not answer, so the run cannot stop ahead of the time limit; its checkpoints still serve"
  fi
}

# What is left of the time limit, less a tenth for the last checkpoint: 20 seconds at least, and 15 minutes at most.
usable_seconds() {
  time_left | awk -F '[-:]' '
    !/^[0-9]/ { exit }
    { left = $NF + 60 * $(NF - 1) + (NF > 2 ? 3600 * $(NF - 2) : 0) + (NF > 3 ? 86400 * $1 : 0) }
    END {
      margin = left / 10 < 20 ? 20 : left / 10 > 900 ? 900 : left / 10
      print (left == "" ? 1000000000 : left > margin + 1 ? int(left - margin) : 1)
    }'
}

# Changes whenever work has been saved.
mark() {
  local directory
  for directory in "${checkpoint:-$output.checkpoint}" "$checks"; do
    "$program" status --mark "$directory" 2>/dev/null
  done
  if [[ -e $output ]]; then cksum <"$output"; fi
}

ended=false launcher='' said=$(mktemp)
trap 'rm -f "$said"' EXIT
trap 'ended=true' TERM
trap '[[ -z $launcher ]] || kill -USR1 "$launcher"' USR1

# In the background, since a shell runs its traps only while it waits.
launch() {
  local command=$1 status copy copier
  shift
  # srun tells of a kill for memory only in words. The copy must outlive the signals that stop the run.
  exec {copy}> >(
    trap '' TERM USR1
    tee "$said" >&2
  )
  copier=$!
  srun --mpi=pmix --ntasks="$tasks" --cpus-per-task="$threads" --kill-on-bad-exit \
    "$program" "$command" --threads "$threads" --time-limit "$(usable_seconds)" "$@" 2>&"$copy" &
  launcher=$!
  exec {copy}>&-
  while :; do
    wait "$launcher"
    status=$?
    kill -0 "$launcher" 2>/dev/null || break
  done
  launcher=''
  wait "$copier"
  return "$status"
}

# A job that is requeued during its checks must not compute again, as it would with --force.
computed=$checks/job-$job
before=$(mark) status=0
if [[ ! -e $computed ]]; then
  launch run "$model" --order "$order" --output "$output" "${shard[@]}" "${for_run[@]}" || status=$?
fi
if ((status == 0 && ${#shard[@]} == 0)) && ! $ended; then
  say "verifying $output"
  result=$checks/result-$(cksum <"$output" | cut -d ' ' -f 1)
  [[ -e $result ]] || rm -rf "$checks" # those of an earlier result under this name
  mkdir -p "$checks" && touch "$result" "$computed"
  launch verify "$output" --record --checkpoint "$checks" "${for_verify[@]}" || status=$?
  if ((status == 0)); then
    rm -rf "$checks" "$layout"
    say "$output is finished and verified"
  fi
fi

if ((status == 1)) && grep -qE 'Out Of Memory|oom[-_]kill' "$said"; then
  say "a rank ran out of memory; ask for more with --mem-per-cpu, or for fewer tasks on a node"
  status=137
fi

# 75 is a stop at a checkpoint, and 137 a rank that was killed.
if ((status != 75 && status != 137)); then exit "$status"; fi
if $ended || [[ $(ask %T || echo RUNNING) != RUNNING ]]; then
  say "ended from outside; the same submission goes on from the checkpoint"
  exit "$status"
fi
if [[ $(mark) == "$before" ]]; then
  say "no work was saved, so the job is not requeued; give it more time or memory"
  exit 1
fi
say "requeueing job $job"
scontrol requeue "$job"
exit "$status"

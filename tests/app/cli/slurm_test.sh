#!/usr/bin/env bash
# `olema farm` on a real Slurm: one node, on loopback, which this starts and stops.
set -euo pipefail

olema=$(realpath "$1")
root=$(mktemp -d)
chmod 755 "$root" # munged wants everyone to be able to reach its socket.
cd "$root"
export PATH=$PATH:/usr/sbin SLURM_CONF=$root/slurm.conf
children=()

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# Waits up to two minutes for a command to succeed.
eventually() {
  local deadline=$((SECONDS + 120))
  until "$@" 2>/dev/null; do
    ((SECONDS < deadline)) || fail "gave up waiting for: $*"
    sleep 0.05
  done
}

node_is_idle() { [[ $(sinfo --noheader --format=%t) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
task_is() { [[ $(squeue --noheader --jobs="$1" --format=%T) == "$2" ]]; }

clean_up() {
  local status=$?
  set +e
  if ((status != 0)); then
    find . -name '*.log' -exec tail --lines=20 --verbose {} +
    timeout 10 scancel --user="$(id -un)" && (eventually queue_is_empty)
  fi
  local i
  for ((i = ${#children[@]} - 1; i >= 0; i--)); do
    kill "${children[i]}"
    wait "${children[i]}"
  done
  rm -rf "$root"
  exit "$status"
}
trap clean_up EXIT

start_daemon() {
  "$@" >"$1.log" 2>&1 &
  children+=($!)
}

start_slurm() {
  # Below the range that the system hands out, and clear of a real Slurm's.
  local port=$((20000 + $$ % 5000 * 2))
  mkdir state spool
  cat >slurm.conf <<TEXT
ClusterName=olema
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/munge
AuthInfo=socket=$root/munge.socket,cred_expire=5
StateSaveLocation=$root/state
SlurmdSpoolDir=$root/spool
SlurmctldPidFile=$root/slurmctld.pid
SlurmdPidFile=$root/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 State=UNKNOWN
PartitionName=test Nodes=ALL Default=YES MaxTime=INFINITE State=UP
TEXT
  mungekey --create --keyfile="$root/munge.key"
  start_daemon munged --foreground --origin=127.0.0.1 --socket="$root/munge.socket" --key-file="$root/munge.key" \
    --pid-file="$root/munged.pid" --seed-file="$root/munged.seed"
  eventually test -S munge.socket
  start_daemon slurmctld -D
  start_daemon slurmd -D -N localhost
  eventually node_is_idle
}

write_scene() {
  printf 'v -2 -2 -1\nv 2 -2 -1\nv 2 2 -1\nv -2 2 -1\nf 1 2 3 4\n' >card.obj
  cat >scene.yaml <<'TEXT'
image: {resolution: [96, 64], samples: 4}
animation: {frames: [1001, 1008]}
lights: [{type: distant, direction: [-1, -1, -1], intensity: 3}]
objects:
  - {shape: sphere, translate: {keys: {1000: [-1, 0, 0], 1009: [1, 0, 0]}}}
  - {mesh: card.obj}
TEXT
}

# The first task is held in mid-run, requeued, and must carry on where it was, from the scene as it was submitted.
test_a_requeued_task_resumes() {
  # shellcheck disable=SC2016 # The point is that nothing expands it.
  local out='far m'\''s "$(touch oops)" %j out'
  write_scene
  "$olema" render scene.yaml -o 'local/####.exr' --quiet

  "$olema" farm scene.yaml -o "$out/####.exr" --chunk 4 --wait -- --hold >job 2>farm.log &
  local farm=$!
  children+=("$farm")
  eventually test -s job
  local job
  job=$(<job)
  echo 'objects: []' >scene.yaml
  rm card.obj

  # With a pipe in place of its mesh, the task blocks on reading it, and so is certain to be running when requeued.
  local mesh
  mesh=$(find "$out" -name card.obj)
  mv "$mesh" card.saved
  mkfifo "$mesh"
  cp local/1001.exr local/1002.exr "$out"
  scontrol release "${job}_0"
  local log
  log=$(echo "$out"/.olema-farm/*)/task-0.log
  eventually test -e "$log"
  scontrol requeuehold "${job}_0"
  eventually task_is "${job}_0" PENDING
  mv card.saved "$mesh"
  scontrol release "$job"

  unset 'children[-1]'
  wait "$farm" || fail "olema farm --wait did not end well"
  eventually queue_is_empty
  diff --recursive --exclude=.olema-farm local "$out" || fail "the farm's frames are not the local ones"
  grep --quiet 'REQUEUE' "$log" || fail "the task was not requeued"
  grep --quiet '2 missing, 0 cut short, 0 stale, 2 up to date' "$log" || fail "the task did not resume"
  [[ -z $(find . -name oops) ]] || fail "a path was run as a command"
}

test_a_failed_task_is_reported() {
  write_scene
  local out='back\slash %a'
  mkdir -p "$out/1008.exr"
  local status=0
  "$olema" farm scene.yaml -o "$out/####.exr" --chunk 4 --wait >/dev/null 2>farm.log || status=$?
  ((status == 1)) || fail "olema farm --wait ended with $status"
  grep --quiet 'cannot write' "$(sed --quiet 's/^  1008: see //p' farm.log)" || fail "the frame's log was not named"
}

start_slurm
test_a_requeued_task_resumes
test_a_failed_task_is_reported
echo "passed"

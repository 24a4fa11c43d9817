# manual_test.go runs this before the commands of each page of the manual. It makes them small and keeps them offline.
# $SHARED is a folder with the simulated data, tiny.json and the demo's output, and $CHECKOUT is the repository.
set -euo pipefail
ln -s "$SHARED"/inputs/* "$CHECKOUT/examples" .
mkdir checkpoints

# Checks a file of training settings without training, and then replaces it with tiny ones.
shrink_settings() {
  command footfall benchmark --data data/eth-ucy --config "$1" --out checked --slurm checked.sh
  cp "$SHARED/tiny.json" "$1"
}

footfall() {
  local smaller=(--threads 1) previous="" word
  case $1 in
    fetch) # nothing is downloaded, since the simulated data is in its place
      command footfall fetch --help | grep -E "[ |]$2[ |]" >/dev/null
      test -d "data/$2"
      return ;;
    demo) # it has been run already
      test $# = 1
      cp -r "$SHARED/footfall-demo" .
      return ;;
    train | benchmark | compare | crossval)
      [[ $* == *--config* ]] || smaller+=(--config "$SHARED/tiny.json") ;;
  esac
  [ "$1" != crossval ] || smaller+=(--observed 3 --horizon 2) # a fifth of so short a recording has no longer window
  for word in "$@"; do
    case $previous in
      --config | --configs) for file in ${word//,/ }; do shrink_settings "$file"; done ;;
      --data) [[ $1 == benchmark && $word == data/eth-ucy* ]] && smaller+=(--fold zara1) ;;
      --seeds) smaller+=(--seeds 1) ;;
      --replay) smaller+=(--replay 1) ;;
      --people) smaller+=(--people 5) ;;
      --simulated) smaller+=(--simulated 10) ;;
    esac
    previous=$word
  done
  echo "footfall $*" >&2
  command footfall "$@" "${smaller[@]}" # of two equal flags, the last counts
}

# The other uses of go build or test, which .ci/run does itself.
go() {
  if [[ $* == "run ./cmd/footfall "* ]]; then footfall "${@:3}"; fi
}

python3() { "$FOOTFALL_PYTHON" "$@"; }

# This runs the first task of a job array, as Slurm would.
sbatch() { SLURM_ARRAY_TASK_ID=0 sh "$1"; }

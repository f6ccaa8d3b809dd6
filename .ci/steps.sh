# shellcheck shell=bash disable=SC2154 # .ci/run has $build
# Running steps and summing them up. A step is a function step_NAME, which fails at its first
# failing command.

# Ends a step that has nothing to check. The arguments say why.
skip() {
    echo "Skipped: $*"
    exit 0
}

# Runs the step $1, after `prepare $1`. When it ends, prints its output and adds a line to the summary.
run_step() {
    local log=$build/$1.log started=$SECONDS outcome=passed
    # It runs in the background because `step || ...` would turn off `set -e` inside the step.
    (
        prepare "$1"
        "step_$1"
    ) >"$log" 2>&1 &
    if ! wait $!; then
        outcome=FAILED
    elif [[ $(tail -n 1 "$log") == Skipped:* ]]; then
        outcome=skipped
    fi
    printf '%-12s %-7s %4d s\n' "$1" "$outcome" $((SECONDS - started)) | tee -a "$build/summary" |
        sed 's/^/== /' | flock "$build/summary" cat - "$log"
}

# Runs two steps at a time, since each has stretches in which it uses only one core. Succeeds if
# every step passed or was skipped.
run_steps() {
    local step running=0
    : >"$build/summary"
    for step in "$@"; do
        ((running++ < 2)) || wait -n
        run_step "$step" &
    done
    wait
    echo "== $SECONDS s in all"
    cat "$build/summary"
    [[ $(grep -cE ' (passed|skipped) ' "$build/summary") == "$#" ]]
}

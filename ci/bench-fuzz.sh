# shellcheck shell=bash disable=SC2154 # ci/bench sets the variables.
# The parts of ci/bench that run libFuzzer: `rate` and `fuzz`.

# A hunt ends after so many seconds.
hunt_seconds=${HUNT_SECONDS:-30}
# Those of the usual mutants that `check` takes the most cases to find.
hardest=(for-limit-static endless-despite-break result-read-after-finaliser pattern-variable-aliases
    pair-rebuilt-from-two)

build_fuzzers() {
    fuzzers=$("$root/ci/fuzz" build)
    read -ra fuzzer_options < <("$root/ci/fuzz" options)
}

# fuzzer_rate TARGET: the inputs that it runs in a second, from an empty corpus.
fuzzer_rate() {
    (cd "$scratch" && "$fuzzers/$1" "${fuzzer_options[@]}" -seed=1 -max_total_time=20 -print_final_stats=1 2>&1) |
        awk '/average_exec_per_sec/ { print $2 }'
}

part_rate() {
    local check target rate
    build_fuzzers
    check=$("$lamcheck" check --impl env --jobs 1 --seed 1 --time 5s --format json | jq '.cases / .seconds')
    table 'Inputs a second' Harness 'Inputs a second' 'Share of that of check'
    row "\`lamcheck check --impl env --jobs 1\`" "$(figure %.0f "$check")" 1
    for target in evaluators differential; do
        rate=$(fuzzer_rate $target)
        row "The \`$target\` target" "$rate" "$(figure '1 in %.1f' "$check / $rate")"
    done
}

# until_saved COMMAND...: the seconds until it saves a counterexample, or `inf`.
until_saved() {
    local began=$EPOCHREALTIME pid
    "$@" >/dev/null 2>&1 &
    pid=$!
    while [[ ! -d counterexamples ]] && kill -0 $pid 2>/dev/null; do sleep 0.02; done
    if [[ -d counterexamples ]]; then figure %.1f "$EPOCHREALTIME - $began"; else printf inf; fi
    kill -s KILL $pid 2>/dev/null || true
    wait $pid 2>/dev/null || true
}

# hunt NAME SEED check|fuzz: one hunt, in a folder of its own.
hunt() (
    cd "$(mktemp -d -p "$scratch")" || exit
    if [[ $3 == check ]]; then
        until_saved "$lamcheck" check --impl "mutant/$1" --seed "$2" --jobs 1 \
            --time "$hunt_seconds" --shrink-time 1ms
    else
        "$lamcheck" gen --impl "mutant/$1" --seed "$2" --corpus corpus >/dev/null
        MUTANT=$1 until_saved "$fuzzers/mutant" "${fuzzer_options[@]}" -seed="$2" \
            -max_total_time="$hunt_seconds" corpus
    fi
)

# hunts TITLE NAME...: the two hunt side by side, on a core each.
hunts() {
    local name seed checked fuzzed
    table "$1" Mutant "\`check\`, seconds" libFuzzer
    for name in "${@:2}"; do
        checked=() fuzzed=()
        for seed in 1 2 3; do
            hunt "$name" $seed check >"$scratch/checked" &
            fuzzed+=("$(hunt "$name" $seed fuzz)")
            wait $!
            checked+=("$(<"$scratch/checked")")
        done
        row "\`$name\`" "${checked[*]}" "${fuzzed[*]}" | sed 's/ inf\b/ –/g'
    done
}

part_fuzz() {
    local peepholes
    build_fuzzers
    # So short a hunt only lists them, and they survive it.
    mapfile -t peepholes < <("$lamcheck" mutants peepholes --seeds 1 --cases 1 --format json | jq -r '.mutants[].mutant')
    hunts 'Faults behind a chain of rare conditions' "${peepholes[@]}"
    hunts 'The hardest of the other faults' "${hardest[@]}"
}

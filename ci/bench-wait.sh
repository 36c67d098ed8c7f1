# shellcheck shell=bash disable=SC2154 # ci/bench sets the variables.
# The parts of ci/bench that run outside programs: `wait` and `share`.

# plant FILE NAME OLD NEW: writes $scratch/NAME with the ending of FILE, and OLD changed to NEW.
plant() {
    local text
    text=$(<"$1")
    [[ $text == *"$3"* ]] || fail "$1 no longer has $3"
    printf '%s\n' "${text/"$3"/"$4"}" >"$scratch/$2.${1##*.}"
}

# waits TITLE OPTION...: a row for five runs of `check`, from the command to its exit.
waits() {
    local seed began code sizes=() seconds=()
    for seed in {1..5}; do
        began=$EPOCHREALTIME code=0
        "$lamcheck" check --seed "$seed" --format json --save "$scratch/saved" "${@:2}" \
            >"$scratch/report.json" 2>/dev/null || code=$?
        seconds+=("$(figure %.2f "$EPOCHREALTIME - $began")")
        ((code == 1)) || fail "$1 was missed from seed $seed: exit $code"
        sizes+=("$(jq '.counterexamples[0].size' "$scratch/report.json")")
    done
    printf '%s\n' "${seconds[@]}" >>"$scratch/waits"
    row "$1" "$(middle "${seconds[@]}")" "$(most "${seconds[@]}")" "$(middle "${sizes[@]}")"
}

# all_waits TITLE: a row for the runs since the last such row.
all_waits() {
    local all
    mapfile -t all <"$scratch/waits"
    rm "$scratch/waits"
    row "**$1**" "**$(middle "${all[@]}")**" "**$(most "${all[@]}")**" ''
}

# in_python FILE TITLE OLD NEW
in_python() {
    plant "$root/starters/$1" planted "$3" "$4"
    waits "$2" --cmd "'$python' '$scratch/planted.py'"
}

# in_node TITLE OLD NEW
in_node() {
    plant "$root/adapters/es5.toml" planted "$2" "$3"
    waits "$1" --adapter "$scratch/planted.toml"
}

part_wait() {
    local python
    # A version manager's wrapper can take many times as long as Python itself.
    python=$(python3 -c 'import sys; print(sys.executable)')
    table 'From the command to a shrunk counterexample' Fault 'Median, seconds' Longest Nodes
    in_python evaluator.py 'Scope is dynamic' 'saved | {x: argument}' 'env | {x: argument}'
    in_python evaluator.py 'A case takes the wrong name' 'y if side else x' x
    in_python wide.py 'A closure copies its variables' '["closure", term, env]' \
        '["closure", term, {x: Box(env[x].value) for x in env}]'
    in_python wide.py 'A for stops a round early' 'last + 1' last
    in_python wide.py 'A continue breaks' 'return jump.kind == "continue"' 'return False'
    in_python wide.py 'A jump skips a finaliser' $'evaluate(finaliser, env)\n                raise' raise
    in_python wide.py 'Operands run backwards' 'for term in terms]' 'for term in terms[::-1]][::-1]'
    all_waits 'The Python starters'
    in_node 'Less is less or equal' '({left} < {right})' '({left} <= {right})'
    in_node 'An and runs both sides' '({left} && {right})' '(!!({left} & {right}))'
    in_node 'A for stops a round early' '{x} <= {last}' '{x} < {last}'
    in_node 'A continue breaks' '"continue;"' '"break;"'
    in_node 'A jump skips a finaliser' $'try {\n  {body}\n} finally {' $'{\n  {body}\n} {'
    all_waits 'The es5 adapter, on Node.js'
    echo '0' >"$scratch/empty.js"
    printf '\nNode.js takes %.0f ms to start.\n' "$(figure %f "1000 * $(median node "$scratch/empty.js")")"
}

part_share() {
    local adapter pid stat fields own others cases=30000
    table 'Processor time in a passing run' Adapter 'lamcheck, µs a case' 'The interpreter' "lamcheck's share"
    for adapter in javascript lua; do
        "$lamcheck" check --adapter $adapter --seed 1 --cases $cases --jobs 1 >/dev/null 2>&1 &
        pid=$!
        while stat=$(cat "/proc/$pid/stat" 2>/dev/null); do
            read -ra fields <<<"${stat##*) }"
            sleep 0.05
        done
        wait $pid || fail "the $adapter adapter does not pass"
        # In hundredths of a second: its own user and system time, and then its children's.
        own=$((fields[11] + fields[12])) others=$((fields[13] + fields[14]))
        row "\`$adapter\`" $((own * 10000 / cases)) $((others * 10000 / cases)) \
            "$((100 * own / (own + others)))%"
    done
}

# shellcheck shell=bash disable=SC2034,SC2154 # .ci/run has $build and $packages
# The steps that run our code on this system.

step_tests() {
    tests/run -t 4
}

step_sanitizers() {
    UBSAN_OPTIONS=halt_on_error=1 CC=gcc native_suites address -Db_sanitize=address,undefined -Doptimization=1
    CC=gcc native_suites thread -Db_sanitize=thread -Doptimization=1
}

packages[coverage]='gcovr'
step_coverage() {
    find "$build-coverage" -name '*.gcda' -delete 2>/dev/null || true
    CC=gcc native_suites coverage -Dbuildtype=debug -Dc_args='--coverage -fprofile-update=atomic' -Dc_link_args=--coverage
    gcovr -r . "$build-coverage" -f src/ --txt "$build-coverage/coverage.txt" --print-summary \
        --fail-under-line 98 --fail-under-branch 95
}

# Clang 19 and its linker compile the project, and the kernels of its tests too.
packages[clang19]='clang-19 lld-19 llvm-19 libclang-rt-19-dev'
step_clang19() {
    export PATH=/usr/lib/llvm-19/bin:$PATH CC=clang-19 CXX=clang++-19
    variant clang19 -Dtool=enabled
    test_variant clang19 --no-suite packaging
}

step_fuzz() {
    fuzz/run 5 -seed=1
}

step_data() {
    local data=../shared/data file
    [[ -d $data ]] || return 0
    for file in "$data"/*/*; do
        echo "$file"
        case $file in
        */malloc/*) emu/pim-emu bench trace "$file" ;;
        */graphs/*) emu/pim-emu bench graph "$file" --design fast --sample 8 ;;
        */llm/*) emu/pim-emu bench attention "$file" --design fast ;;
        esac
    done
    emu/pim-emu bench trace "$data/malloc/ffmpeg.trace" --tasklets 16 --design fast
}

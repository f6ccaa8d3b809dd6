# shellcheck shell=bash disable=SC2034,SC2154 # .ci/run has $build, $llvm and $packages
# The steps that run our code on this system.

step_tests() {
    tests/run -t 4
}

# Clang's TSan takes less than half of the time of GCC's, which the tests of `run --sanitize` use.
step_sanitizers() {
    UBSAN_OPTIONS=halt_on_error=1 CC=gcc native_suites address -Db_sanitize=address,undefined -Doptimization=1
    CC=clang native_suites thread -Db_sanitize=thread -Db_lundef=false -Doptimization=1
}

packages[coverage]='gcovr'
step_coverage() {
    find "$build-coverage" -name '*.gcda' -delete 2>/dev/null || true
    CC=gcc native_suites coverage -Dbuildtype=debug -Dc_link_args=--coverage \
        -Dc_args='--coverage -fprofile-update=atomic -fprofile-filter-files=/src/;pim_malloc_inline'
    gcovr -r . "$build-coverage" -f src/ -f include/pim_malloc_inline.h \
        --txt "$build-coverage/coverage.txt" --print-summary \
        --fail-under-line 98 --fail-under-branch 95
}

# The newest clang and its linker compile the project, and the kernels of its tests too.
packages[clang]="clang-$llvm lld-$llvm llvm-$llvm libclang-rt-$llvm-dev"
step_clang() {
    export PATH=/usr/lib/llvm-$llvm/bin:$PATH PIM_CLANG=clang-$llvm CC=clang-$llvm CXX=clang++-$llvm
    clang --version
    variant "clang$llvm" -Dtool=enabled
    test_variant "clang$llvm" --no-suite packaging
}

# The fuzzers' folder is the only one with the timed engine under ASan, so it also serves the tests
# of the host's heap.
step_fuzz() {
    fuzz/run 5 -seed=1
    meson test -C "$build-fuzz" -q --print-errorlogs -t 10 --suite host-heap
}

step_data() {
    local data=../shared/data file files
    shopt -s nullglob
    files=("$data"/{graphs,llm,malloc}/*)
    ((${#files[@]} > 0)) || skip "there are no input files in $data"
    for file in "${files[@]}"; do
        echo "$file"
        case $file in
        */malloc/*) emu/pim-emu bench trace "$file" ;;
        */graphs/*) emu/pim-emu bench graph "$file" --design fast --sample 8 ;;
        */llm/*) emu/pim-emu bench attention "$file" --design fast ;;
        esac
    done
    emu/pim-emu bench trace "$data/malloc/ffmpeg.trace" --tasklets 16 --design fast
}

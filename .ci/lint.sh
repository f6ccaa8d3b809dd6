# shellcheck shell=bash disable=SC2034,SC2154 # .ci/run has $build and $packages
# The steps that read the code without running it. They find their files by pattern, among those
# that git tracks.

mapfile -t scripts < <(git grep -lE '^(#!.*[/ ](ba)?sh$|# shellcheck shell=)' -- ':!*.md')
mapfile -t dpu_sources < <(git ls-files 'src/dpu/*.c' 'emu/sdk/dpu/*.c' '*/kernels/*.c' 'docs/examples/*.c' \
    ':!emu/sdk/dpu/native' ':!docs/examples/native' ':!*host.c' ':!*_test.c' ':!*/fuzz_*.c')

warnings=(-pedantic -Wall -Wextra -Wconversion -Werror)
# Here __mram_ptr is an address space of its own, so a mixed-up pointer is an error. The target is the
# one that the tool's compiler driver parses with: it has the sizes of a DPU's types.
dpu_flags=(-std=c99 "${warnings[@]}" --target=renderscript32-none-eabi -fsigned-char -fno-builtin -nostdlibinc
    -D__DPU__ -D__riscv -DNR_TASKLETS=16 -Iinclude -Isrc/dpu -Iemu/sdk/dpu/{include,libc})
# These are for host code that has no command of its own in Meson's build.
host_flags=("${warnings[@]}" -D_DEFAULT_SOURCE -DNR_TASKLETS=16 -Iinclude -Isrc -Iemu -Iemu/native
    -Iemu/{platform,sdk/dpu,sdk/host}/include -idirafter emu/sdk/dpu/native/include)

# Runs a command once for each line of standard input, which takes the place of {}, on every core.
for_each() {
    xargs -r -d '\n' -P "$(nproc)" -I {} "$@"
}

# Copies standard input without the lines that are given.
all_but() {
    grep -vxFf <(printf '%s\n' "$@") || true
}

packages[format]='clang-format shellcheck flake8'
step_format() {
    git ls-files -z '*.[ch]' '*.[ch]pp' | xargs -0 clang-format --dry-run -Werror
    shellcheck -x "${scripts[@]}"
    if git grep -nwE 'mapfile|readarray|declare -A|wait -n|readlink -f' -- "${scripts[@]}" ':!.ci'; then
        echo "Scripts that users run keep to what macOS has: bash 3.2, and no GNU tools." >&2
        return 1
    fi
    git ls-files -z '*.py' | xargs -0 flake8 --max-line-length 120 --extend-ignore E203
}

step_layers() {
    compile all
    .ci/layers.py "$build"
}

# Every build by Meson has -Werror. This step is as strict with the code that Meson does not build.
packages[strict]='mypy'
step_strict() {
    local compiler
    git ls-files -z '*.py' ':!tests' | xargs -0 mypy --strict --cache-dir="$build-mypy"
    git ls-files 'src/*.c' "${dpu_sources[@]}" ':!src/host' |
        for_each clang -fsyntax-only "${dpu_flags[@]}" -D__dpu_buddy_cache__ {}
    for compiler in g++ clang++; do
        git grep -L '^#error' -- include emu/platform/include 'emu/sdk/host/include/*.'{h,hpp} |
            for_each "$compiler" -fsyntax-only -std=c++11 "${host_flags[@]}" -include {} -x c++ /dev/null
    done
}

# Runs clang-tidy on the files that standard input names, with the arguments that are given. A
# process takes several files, since starting it costs as much as a small one. But clang-tidy 14
# knows va_start only in the first file of a process, so a file that uses it gets one to itself.
tidy() {
    local files
    mapfile -t files
    # shellcheck disable=SC2016 # the inner shell expands it
    {
        grep -lw va_start "${files[@]}" || true
        { grep -Lw va_start "${files[@]}" || true; } | paste -d ' ' - - - - - -
    } </dev/null | for_each sh -c 'clang-tidy --quiet --extra-arg=-fno-caret-diagnostics $0 "$@"' {} "$@"
}

packages[tidy]='clang-tidy'
step_tidy() {
    local built status=0
    compile all
    # Meson compiles some sources several times; one command for each is enough.
    mkdir -p "$build/tidy"
    mapfile -t built < <(.ci/first_commands.py "$build" "$build/tidy")
    git ls-files | grep -xFf <(printf '%s\n' "${built[@]}") | all_but "${dpu_sources[@]}" |
        tidy -p "$build/tidy" || status=1
    git ls-files "${dpu_sources[@]}" | tidy -- "${dpu_flags[@]}" || status=1
    git ls-files '*.c' | all_but "${built[@]}" "${dpu_sources[@]}" | tidy -- -std=c99 "${host_flags[@]}" || status=1
    git ls-files '*.cpp' | all_but "${built[@]}" | tidy -- -std=c++11 "${host_flags[@]}" || status=1
    return "$status"
}

# shellcheck shell=bash
# Set-up that emu/pim-emu, tests/run, fuzz/run and .ci/run share. They set $root, and this sets
# $build. Every message goes to standard error.

# shellcheck source=emu/packages.sh
. "${root:?}/emu/packages.sh"

build_packages=(gcc libc6-dev meson ninja-build pkg-config)
tool_packages=(clang lld libcjson-dev libelf-dev zlib1g-dev)
# Without these, some tests are left out.
# shellcheck disable=SC2034 # used by the scripts that source this one
test_packages=(qemu-user git gnuplot-nox llvm make cmake g++ python3 libclang-rt-dev gdb gdb-multiarch)

can_build_in() {
    mkdir -p "$1" 2>/dev/null && [[ -w $1 ]]
}

# A checkout that cannot be written to is built in the user's cache.
choose_build_folder() {
    build=${PIM_BUILD_DIR:-$root/build}
    if [[ -z ${PIM_BUILD_DIR:-} ]] && ! can_build_in "$build"; then
        build=${XDG_CACHE_HOME:-${HOME:-}/.cache}/pim-emu/build-$(printf %s "$root" | cksum | cut -d ' ' -f 1)
    fi
    if ! can_build_in "$build"; then
        echo "Cannot build in $build. Set PIM_BUILD_DIR to a folder that you can write to." >&2
        return 1
    fi
    build=$(CDPATH='' cd -- "$build" && pwd)
}

# Meson remembers which dependencies it did not find, so it is made to look again whenever one of
# them has been installed or removed.
configure() {
    local package found=
    for package in "${tool_packages[@]}" libcmocka-dev git cmake g++; do
        if have_package "$package"; then found+=" $package"; fi
    done
    if [[ ! -f $build/build.ninja ]]; then
        echo "Building in $build" >&2
        meson setup "$build" "$root" || return
    elif [[ $(cat "$build/found" 2>/dev/null) != "$found" ]]; then
        meson setup --reconfigure "$build" "$root" || return
    fi
    echo "$found" >"$build/found"
}

# Builds the given Ninja targets, and shows the log only if that fails. A lock lets several scripts
# call this at once.
compile() {
    (
        if command -v flock >/dev/null; then flock 9; fi
        { configure && ninja -C "$build" "$@"; } >"$build/setup.log" || {
            cat "$build/setup.log" >&2
            exit 1
        }
    ) 9>"$build/lock"
}

# Clang spends a tenth of its time on page faults that huge pages avoid, and clang-tidy a quarter.
# Only glibc reads this variable.
use_huge_pages() {
    export GLIBC_TUNABLES=${GLIBC_TUNABLES:-glibc.malloc.hugetlb=1}
}

choose_build_folder || exit 1
need "${build_packages[@]}" || exit 1

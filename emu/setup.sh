# shellcheck shell=bash
# Set-up that emu/pim-emu, tests/run and .ci/run share. They set $root. All talk goes to stderr.

build=${PIM_BUILD_DIR:-${root:?}/build}
build_packages=(gcc libc6-dev meson ninja-build pkg-config)
# shellcheck disable=SC2034 # used by the scripts that source this one
tool_packages=(clang lld libcjson-dev libelf-dev zlib1g-dev)

have_package() {
    case $1 in
    gcc) command -v cc ;;
    libc6-dev) cc -E -include stdio.h -x c /dev/null ;;
    gcc-*-linux-gnu) command -v "${1#gcc-}-gcc" ;;
    libc6-dev-*-cross) dpkg -s "$1" ;;
    gnuplot-nox) command -v gnuplot ;;
    ninja-build) command -v ninja ;;
    libclang-rt-dev) compgen -G "$(clang -print-runtime-dir)/libclang_rt.fuzzer*" ;;
    llvm) command -v llvm-ar ;;
    lld) command -v ld.lld ;;
    qemu-user) command -v qemu-riscv32 ;;
    libcjson-dev) pkg-config --exists libcjson ;;
    libcmocka-dev) pkg-config --exists cmocka ;;
    libelf-dev) pkg-config --exists libelf ;;
    zlib1g-dev) pkg-config --exists zlib ;;
    *) command -v "$1" ;;
    esac >/dev/null 2>&1
}

# Installs those of the Debian packages that are missing. Where it cannot, names them and fails.
need() {
    local missing=() as_root=() package
    for package in "$@"; do
        have_package "$package" || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    ((EUID == 0)) || as_root=(sudo)
    if [[ -z ${PIM_NO_INSTALL:-} ]] && command -v apt-get >/dev/null; then
        echo "Installing ${missing[*]}" >&2
        "${as_root[@]}" apt-get update -qq >&2 </dev/null || true
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null && return 0
    fi
    echo "Missing, by their Debian names: ${missing[*]}" >&2
    return 1
}

# Meson remembers what it did not find, so it has to look again when that changes.
configure() {
    local package found=
    for package in "${tool_packages[@]}" libcmocka-dev; do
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

# Builds the given Ninja targets. Quiet unless it fails; several may run at once.
compile() {
    mkdir -p "$build"
    (
        if command -v flock >/dev/null; then flock 9; fi
        { configure && ninja -C "$build" "$@"; } >"$build/setup.log" || {
            cat "$build/setup.log" >&2
            exit 1
        }
    ) 9>"$build/lock"
}

need "${build_packages[@]}" || exit 1

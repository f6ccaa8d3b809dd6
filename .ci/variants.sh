# shellcheck shell=bash
# Build trees beside the usual one, each with options of its own.

# Configures the folder $1 with these Meson options, unless it has been. A warning is an error.
configure_strictly() {
    mkdir -p "$1"
    if [[ ! -f $1/build.ninja ]] && ! meson setup "$@" -Dwerror=true -Dtests=enabled >"$1/setup.log"; then
        cat "$1/setup.log"
        return 1
    fi
}

# Configures and builds the tree named $1, with these Meson options.
variant() {
    configure_strictly "${build:?}-$1" "${@:2}"
    ninja -C "$build-$1" --quiet -k 0
}

# Runs the tests of the tree named $1. The other arguments go to `meson test`.
test_variant() {
    meson test -C "$build-$1" --no-rebuild -q --print-errorlogs -t 10 "${@:2}"
}

# Builds and tests all that needs no timed engine. The suite `arenas` is long, runs one tasklet at a
# time and uses nothing of the system that the others do not, so only ASan and coverage repeat it.
native_suites() {
    variant "$@" -Dtool=disabled
    case $1 in
    address | coverage) test_variant "$1" ;;
    *) test_variant "$1" --no-suite arenas ;;
    esac
}

# shellcheck shell=bash disable=SC2034,SC2154 # .ci/run has $build, $llvm and $packages
# The steps for other processors and systems.

# shellcheck source=.ci/kits.sh
. .ci/kits.sh

# Writes cross.ini in the kit $1, for the system $2 and the processor family $3. Standard input is
# the rest: lines for [binaries], and then [properties].
write_cross_file() {
    {
        printf "[host_machine]\nsystem = '%s'\ncpu_family = '%s'\ncpu = '%s'\nendian = 'little'\n" "$2" "$3" "$3"
        printf "[binaries]\npkgconfig = 'pkg-config'\n"
        cat
    } >"$1/cross.ini"
}

# Runs the native suites under qemu-user. $1 is the processor's name in Debian, $2 in GCC and $3 in
# Meson.
test_processor() {
    local triplet=$2-linux-gnu kit=$build-$1-kit library
    [[ -d $kit/usr ]] || unpack_packages "$kit" "$1" libcmocka0 libcmocka-dev
    library=$(dirname "$kit"/usr/lib/*/libcmocka.so)
    write_cross_file "$kit" linux "$3" <<END
c = '$triplet-gcc'
ar = '$triplet-ar'
exe_wrapper = ['qemu-${2/i686/i386}', '-L', '/usr/$triplet', '-E', 'LD_LIBRARY_PATH=$library:/usr/$triplet/lib']
[properties]
needs_exe_wrapper = true
sys_root = '$kit'
pkg_config_libdir = '$library/pkgconfig'
END
    native_suites "$1" --cross-file "$kit/cross.ini" -Ddebug=false -Doptimization=1
}

packages[i386]='gcc-i686-linux-gnu libc6-dev-i386-cross'
step_i386() {
    test_processor i386 i686 x86
}

packages[arm64]='gcc-aarch64-linux-gnu libc6-dev-arm64-cross'
step_arm64() {
    test_processor arm64 aarch64 aarch64
}

# `cc` is musl's compiler in this step, as on a system that has no other C library.
packages[musl]='musl-tools dpkg-dev'
step_musl() {
    local kit=$build-musl-kit tool=$build-musl/emu/cli/pim-emu
    if [[ ! -x $kit/bin/cc ]]; then
        cc=musl-gcc ar=ar compile_cmocka "$kit"
        cc=musl-gcc ar=ar compile_tool_libraries "$kit"
        mkdir -p "$kit/bin"
        printf '#!/bin/sh\nexec musl-gcc "$@" -L"%s/lib" -Wl,--as-needed -lz\n' "$kit" >"$kit/bin/cc"
        chmod +x "$kit/bin/cc"
    fi
    export PATH=$kit/bin:$PATH PKG_CONFIG_LIBDIR=$kit/lib/pkgconfig
    # The DPU's runtime and allocators are the same objects that the step `tests` compiles.
    export PIM_CACHE_DIR=$build/emu/toolchain/cache
    CC=musl-gcc variant musl -Dtool=enabled -Ddebug=false -Doptimization=1
    # The suites that are left out use the sanitizers, or other tools that Debian has only for glibc;
    # native_suites says why `arenas` is left out.
    test_variant musl --no-suite={arenas,bench,cli,host,packaging,sdk,slab-timed,toolchain}
    readelf -l "$tool" | grep -q ld-musl
    "$tool" run docs/examples/list.c
    "$tool" run docs/examples/list.c --engine native --seed 1
    "$tool" bench trace docs/examples/small.trace --design fast
    eval "$("$tool" env)"
    cp -R docs/examples/kv "$kit"
    (cd "$kit/kv" && make -sB PIM="$root" && ./kv 2)
}

packages[windows]='gcc-mingw-w64-x86-64-posix wine wine64 dpkg-dev'
step_windows() {
    local kit=$build-windows-kit triplet=x86_64-w64-mingw32
    [[ -f $kit/lib/pkgconfig/cmocka.pc ]] || cc=$triplet-gcc-posix ar=$triplet-ar compile_cmocka "$kit"
    write_cross_file "$kit" windows x86_64 <<END
c = '$triplet-gcc-posix'
ar = '$triplet-ar'
exe_wrapper = 'wine'
[properties]
pkg_config_libdir = '$kit/lib/pkgconfig'
END
    # The overrides keep Wine from offering to download .NET and a browser.
    export WINEPREFIX=$kit/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree=;mshtml=;winemenubuilder.exe='
    mkdir -p "$WINEPREFIX"
    wineserver --persistent
    trap 'wineserver --kill' EXIT
    wineboot || wineboot || wineboot # its first start in a new folder sometimes fails
    native_suites windows --cross-file "$kit/cross.ini" -Ddebug=false -Doptimization=1 -Dc_link_args=-static
}

# Everything is compiled and linked, but nothing is run. The linker refuses a symbol that no library
# of macOS exports.
packages[macos]="clang-$llvm lld-$llvm llvm-$llvm npm"
step_macos() {
    local kit=$build-macos-kit name
    [[ -f $kit/usr/lib/libSystem.tbd ]] || unpack_macos_sdk "$kit"
    copy_headers "$kit" cmocka.h cjson zlib.h zconf.h libelf.h
    # The libelf of Homebrew has ELF's constants in headers of its own, which are older than RISC-V.
    sed 's/RISCV/UNKNOWN/; /#include <bits/d' /usr/include/elf.h >"$kit/include/elf.h"
    for name in cmocka:cmocka libcjson:cjson zlib:z libelf:elf; do
        stub_dylib "$kit" "${name#*:}"
        describe_library "$kit" "${name%:*}" "-l${name#*:}"
    done
    write_cross_file "$kit" darwin aarch64 <<END
c = ['clang-$llvm', '--target=arm64-apple-macos11', '-isysroot', '$kit']
c_ld = 'lld'
ar = 'llvm-ar-$llvm'
[properties]
pkg_config_libdir = '$kit/lib/pkgconfig'
END
    variant macos --cross-file "$kit/cross.ini" -Dtool=enabled -Dbuildtype=plain
    "llvm-readobj-$llvm" -h "$build-macos/emu/cli/pim-emu" | grep 'Mach-O arm64'
}

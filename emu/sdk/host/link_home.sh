#!/bin/sh
# Lays out an UPMEM_HOME in the build folder, as links to the checkout and to what was built there.
# Usage: link_home.sh LIBRARY STAMP [OTHER_NAME_OF_THE_LIBRARY...]
set -eu
source=$(cd "$(dirname "$0")" && pwd)
root=$(cd "$source/../../.." && pwd)
library=$(basename "$1")
stamp=$2
shift 2
home=$(dirname "$stamp")/pim-upmem
rm -rf "$home"
mkdir -p "$home/host-tools" "$home/include/dpu" "$home/lib" "$home/share/pkgconfig/pathless" "$home/stand-ins"
(cd "$source/home" && find . -type f) | while read -r file; do
    mkdir -p "$home/$(dirname "$file")"
    ln -s "$source/home/$file" "$home/$file"
done
ln -s "$root"/emu/toolchain/bin/* "$home/bin"
ln -s "$root"/emu/toolchain/bin/* "$home/stand-ins"
ln -s ../bin/dpu-pkg-config "$home/host-tools"
ln -s "$source"/include/* "$root/include/pim_host.h" "$root"/include/pim_malloc*.h "$home/include/dpu"
ln -s ../../../dpu.pc "$home/share/pkgconfig"
ln -s ../../../../pathless.pc "$home/share/pkgconfig/pathless/dpu.pc"
for name in "$library" "$@"; do
    ln -s "../../$library" "$home/lib/$name"
done
touch "$stamp"

#!/bin/sh
# Lays out an UPMEM_HOME in the build folder, as links to the checkout and to the library.
# Usage: link_home.sh LIBRARY STAMP
set -eu
source=$(cd "$(dirname "$0")" && pwd)
home=$(dirname "$2")/pim-upmem
rm -rf "$home"
mkdir -p "$home/host-tools" "$home/include" "$home/lib" "$home/stand-ins"
(cd "$source/home" && find . -type f) | while read -r file; do
    mkdir -p "$home/$(dirname "$file")"
    ln -s "$source/home/$file" "$home/$file"
done
ln -s "$source"/../../toolchain/bin/* "$home/bin"
ln -s "$source"/../../toolchain/bin/* "$home/stand-ins"
ln -s ../bin/dpu-pkg-config "$home/host-tools"
ln -s "$source/include" "$home/include/dpu"
ln -s "../../$(basename "$1")" "$home/lib"
touch "$2"

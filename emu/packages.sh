# shellcheck shell=bash
# Finding and installing packages, by their Debian names. Every message goes to standard error.
# Like every script that users run, this keeps to bash 3.2, which is what macOS has.

have_package() {
    case $1 in
    gcc) command -v cc ;;
    g++) command -v c++ ;;
    libc6-dev) cc -E -include stdio.h -x c /dev/null ;;
    clang) command -v clang && { [[ $OSTYPE != darwin* ]] || clang --print-targets | grep riscv32; } ;;
    gdb-multiarch) command -v gdb-multiarch || gdb -batch -ex 'set architecture riscv:rv32' ;;
    gnuplot-nox) command -v gnuplot ;;
    ninja-build) command -v ninja ;;
    libclang-rt-dev) compgen -G "$(clang -print-runtime-dir)/libclang_rt.fuzzer*" ;;
    llvm) command -v llvm-ar ;;
    lld) command -v ld.lld ;;
    qemu-user) command -v qemu-riscv32 ;;
    libcjson-dev) pkg-config --exists libcjson ;;
    libcmocka-dev) pkg-config --exists cmocka ;;
    libelf-dev) pkg-config --exists libelf ;;
    zlib1g-dev) pkg-config --exists zlib || [[ $OSTYPE == darwin* ]] ;;
    *) command -v "$1" || [[ $(dpkg-query -W -f '${db:Status-Status}' "$1") == installed ]] ;;
    esac >/dev/null 2>&1
}

# Prints nothing for what comes with Apple's command line tools, or is of no use on macOS.
homebrew_name() {
    case $1 in
    gcc | g++ | libc6-dev | zlib1g-dev | binutils | qemu-user | gdb) ;;
    clang | llvm | libclang-rt-dev) echo llvm@19 ;;
    gdb-multiarch) echo gdb ;;
    gnuplot-nox) echo gnuplot ;;
    ninja-build) echo ninja ;;
    libcjson-dev) echo cjson ;;
    libcmocka-dev) echo cmocka ;;
    libelf-dev) echo libelf ;;
    *) echo "$1" ;;
    esac
}

# Apple's clang has neither a RISC-V target nor libFuzzer. Homebrew keeps its own off the PATH.
use_homebrew_llvm() {
    local prefix formula
    prefix=${HOMEBREW_PREFIX:-$(brew --prefix 2>/dev/null)} || return 0
    for formula in llvm@19 llvm; do
        if [[ -x $prefix/opt/$formula/bin/clang ]]; then
            export PATH=$prefix/opt/$formula/bin:$PATH
            return 0
        fi
    done
}

install_with_homebrew() {
    local formulas
    if ! have_package libc6-dev; then
        echo "Missing: Apple's command line tools. Install them with: xcode-select --install" >&2
        return 1
    fi
    formulas=$(for package in "$@"; do homebrew_name "$package"; done | sort -u | xargs)
    [[ -n $formulas ]] || return 0
    if [[ -z ${PIM_NO_INSTALL:-} ]] && command -v brew >/dev/null; then
        echo "Installing $formulas" >&2
        # shellcheck disable=SC2086 # one word for each formula
        brew install $formulas >&2 </dev/null && use_homebrew_llvm && return 0
    fi
    echo "Missing. With Homebrew: brew install $formulas" >&2
    return 1
}

# Runs apt-get as root, without questions.
apt_get() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    "${apt[@]}" "$@" >&2 </dev/null
}

install_with_apt() {
    if [[ -z ${PIM_NO_INSTALL:-} ]] && command -v apt-get >/dev/null; then
        echo "Installing $*" >&2
        apt_get update || true
        apt_get install -y --no-install-recommends "$@" && return 0
    fi
    echo "Missing, by their Debian names: $*" >&2
    return 1
}

# Installs those of the packages that are missing. Where it cannot, names them and fails.
need() {
    local missing=() package
    for package in "$@"; do
        have_package "$package" || missing+=("$package")
    done
    if ((${#missing[@]} == 0)); then
        return 0
    elif [[ $OSTYPE == darwin* ]]; then
        install_with_homebrew "${missing[@]}"
    else
        install_with_apt "${missing[@]}"
    fi
}

[[ $OSTYPE != darwin* ]] || use_homebrew_llvm

# Shared by the steps that test varmatch as its users get it. They work in a temporary folder, outside the
# checkout, and share one release build in the checkout's target folder.
. .ci/lib.sh

checkout=$PWD
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}
version=$(sed -n 's/^#define VARMATCH_VERSION "\(.*\)"/\1/p' include/varmatch.h)
warnings=(-pedantic -Wall -Wextra -Werror)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -R examples ctest "$work"
cd "$work"

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# expect WHAT ACTUAL EXPECTED
expect() {
    [ "$2" = "$3" ] || fail "$1 is '$2', not '$3'"
}

run_make() {
    make --silent --no-print-directory -C "$checkout" "$@"
}

# Installs in $prefix, and lets the compiler, the loader and the shell find it.
install_varmatch() {
    need_packages make pkg-config
    prefix=$work/prefix
    run_make install PREFIX="$prefix"
    export PKG_CONFIG_PATH=$prefix/lib/pkgconfig LD_LIBRARY_PATH=$prefix/lib PATH=$prefix/bin:$PATH
}

# Compiles C against what pkg-config finds.
build_c() {
    cc -std=c99 "${warnings[@]}" -g -O1 -pthread "$@" $(pkg-config --cflags --libs varmatch)
}

# Runs one of the programs in examples/, which all do the same job.
check_example() {
    expect "the output of $*" "$(printf 'noon, a deed' | "$@" ABBA)" $'0: A=n B=o\n8: A=d B=e'
}

check_command() {
    expect "the count of $1" "$(printf 'noon, a deed' | "$1" --shape --count-matches ABBA)" 2
}

needed_libraries() {
    objdump -p "$1" | awk '$1 == "NEEDED" { print $2 }'
}

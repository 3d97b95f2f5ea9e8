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

# check_cmake_versions CMAKE_FLAGS...: the package serves a request for this version or an earlier one, and no other.
check_cmake_versions() {
    local request answer
    mkdir -p request
    for request in 0.1:found 0.2:found 0.3:found "$version EXACT:found" 0.4:refused 1.0:refused '0.1 EXACT:refused'; do
        printf '%s\n' 'cmake_minimum_required(VERSION 3.16)' 'project(request C)' \
            "find_package(varmatch ${request%:*} REQUIRED)" > request/CMakeLists.txt
        if cmake -S request -B request/build "$@" > log 2>&1; then
            answer=found
        else
            grep -q "varmatch-config.cmake, version: $version" log || fail "CMake: $(cat log)"
            answer=refused
        fi
        expect "CMake's answer to a request for ${request%:*}" $answer "${request#*:}"
    done
}

needed_libraries() {
    objdump -p "$1" | awk '$1 == "NEEDED" { print $2 }'
}

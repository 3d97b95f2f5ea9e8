# Shared by the steps. They run from the root of the checkout.

# Installs those of the named Debian packages that are missing.
need_packages() {
    local name missing=() root=()
    for name in "$@"; do
        dpkg-query -W -f '${Status}' "$name" 2>/dev/null | grep -q 'ok installed' || missing+=("$name")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" = 0 ] || root=(sudo)
    # Two steps may want packages at once, and an update does not wait for apt's own lock.
    flock /var/lib/apt "${root[@]}" apt-get update -qq
    flock /var/lib/apt "${root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get -o DPkg::Lock::Timeout=600 install -y -qq --no-install-recommends "${missing[@]}"
}

# Installs Python packages in a virtual environment under target/, and puts it on PATH.
need_python() {
    local venv=$PWD/target/venv
    [ -x "$venv/bin/pip" ] || python3 -m venv "$venv"
    export PATH=$venv/bin:$PATH
    pip install --quiet --disable-pip-version-check "$@"
}

# check_notices FILE library|command: the file has the licences of the crates in that binary, and of no others.
check_notices() {
    local text
    for text in "Rust's standard library" '^  rustfft v' '^rustfft v.*: LICENSE-MIT$' 'Permission is hereby granted' \
        '^regex-syntax v.*/LICENSE-UNICODE$' 'COPYRIGHT AND PERMISSION NOTICE'; do
        grep -q "$text" "$1" || { echo "$1 lacks $text" >&2; return 1; }
    done
    local expected=
    [ "$2" = library ] || expected=clap
    [ "$(grep -oP '^  \K(clap|clap_derive|cbindgen|varmatch)(?= v)' "$1")" = "$expected" ] ||
        { echo "$1 does not list the crates of the $2" >&2; return 1; }
}

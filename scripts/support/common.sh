# What the scripts share: where things are, messages, the Python environment and CMake builds.
# shellcheck shell=bash

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/accession

# With these, ccache serves every checkout, and every build folder at the top of one.
export CCACHE_BASEDIR=$ROOT CCACHE_NOHASHDIR=1

say() {
    printf '==> %s\n' "$*" >&2
}

die() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
    exit 1
}

# Prints the comment at the head of the running script.
usage() {
    sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"
}

show_help_if_asked() {
    if [[ ${1:-} == -h || ${1:-} == --help ]]; then
        usage
        exit 0
    fi
}

# quietly COMMAND...: shows the output only if the command fails.
quietly() {
    local output status=0
    output=$("$@" 2>&1) || status=$?
    ((status == 0)) || printf '%s\n' "$output" >&2
    return "$status"
}

# A short hash of a file, to name a cache entry that is made from it.
fingerprint() {
    sha256sum "$1" | cut -c1-12
}

# Makes the Python environment if need be, and sets VENV.
need_venv() {
    VENV=$CACHE/venv-$(fingerprint "$ROOT/tests/requirements.txt")
    [[ -e $VENV/complete ]] && return
    mkdir -p "$CACHE"
    (
        flock 9
        [[ -e $VENV/complete ]] && exit
        /usr/bin/python3 -c 'import ensurepip' 2>/dev/null || "$ROOT/scripts/setup" test
        say "Installing the Python test tools into $VENV"
        /usr/bin/python3 -m venv --clear "$VENV"
        quietly "$VENV/bin/pip" install --disable-pip-version-check -r "$ROOT/tests/requirements.txt"
        touch "$VENV/complete"
    ) 9>"$CACHE/venv.lock"
}

# Installs eslint, tsc and axe-core if need be, and sets WEB_TOOLS.
need_web_tools() {
    WEB_TOOLS=$CACHE/web-$(fingerprint "$ROOT/tests/web/package-lock.json")
    [[ -e $WEB_TOOLS/complete ]] && return
    mkdir -p "$WEB_TOOLS"
    (
        flock 9
        [[ -e $WEB_TOOLS/complete ]] && exit
        "$ROOT/scripts/setup" web
        say "Installing the web page's test tools into $WEB_TOOLS"
        cp "$ROOT"/tests/web/package{,-lock}.json "$WEB_TOOLS"
        quietly npm ci --prefix "$WEB_TOOLS" --ignore-scripts --no-audit --no-fund
        touch "$WEB_TOOLS/complete"
    ) 9>"$CACHE/web.lock"
}

# configure FOLDER [CMAKE OPTION...]
configure() {
    local folder=$1
    shift
    [[ -e $folder/CMakeCache.txt ]] || set -- -G Ninja "$@"
    if command -v ccache >/dev/null; then
        set -- -DCMAKE_C_COMPILER_LAUNCHER=ccache "$@"
    fi
    quietly cmake -S "$ROOT" -B "$folder" "$@"
}

# build FOLDER [CMAKE OPTION...]
build() {
    say "Building ${1#"$ROOT"/}/accession"
    configure "$@"
    quietly cmake --build "$1" --parallel "$(nproc)"
}

# build_for_tests optimised|sanitized|thread: builds it in build-NAME, with warnings as errors.
# The sanitized one also has the crash points and the fuzz targets, and counts the lines that it runs.
build_for_tests() {
    local folder=$ROOT/build-$1
    case $1 in
    optimised) build "$folder" -DACCESSION_WERROR=ON -DACCESSION_TESTS=ON ;;
    thread) build "$folder" -DACCESSION_WERROR=ON -DACCESSION_SANITIZE=thread ;;
    sanitized)
        "$ROOT/scripts/setup" sanitize
        CC=clang build "$folder" -DACCESSION_WERROR=ON -DACCESSION_TESTS=ON -DACCESSION_SANITIZE=address,undefined \
            -DACCESSION_CRASH_POINTS=ON -DACCESSION_FUZZ=ON -DACCESSION_COVERAGE=ON
        ;;
    *) die "unknown build '$1'; see --help" ;;
    esac
}

# Starts PostgreSQL and Kafka until the script ends, unless ACCESSION_SERVICES names a set that is up.
need_services() {
    [[ -z ${ACCESSION_SERVICES:-} ]] || return 0
    ACCESSION_SERVICES=$(mktemp -d -t accession-test.XXXXXX)
    export ACCESSION_SERVICES
    trap '"$ROOT/scripts/services" down "$ACCESSION_SERVICES"; rm -rf "$ACCESSION_SERVICES"' EXIT
    "$ROOT/scripts/services" up "$ACCESSION_SERVICES" --tls
}

# Most system tests wait more than they compute, so more of them run at once than there are cores.
side_by_side() {
    echo $((3 * $(nproc) < 8 ? 3 * $(nproc) : 8))
}

# wait_for SECONDS COMMAND...: fails if the command has not succeeded by then.
wait_for() {
    local deadline=$((SECONDS + $1))
    shift
    until "$@"; do
        ((SECONDS < deadline)) || return 1
        sleep 0.05
    done
}

# A zombie counts as ended: in a container there may be nobody to reap it.
has_ended() {
    ! grep -qs '^State:[[:space:]]*[^ZX[:space:]]' "/proc/$1"/task/*/status
}

# Prints the first of COUNT unused TCP ports in a row. They lie below the range that the kernel gives to outgoing
# connections, so that a server finds its port free again after a restart.
free_ports() {
    local first port
    while true; do
        first=$((12000 + RANDOM % 20000))
        for ((port = first; port < first + $1; port++)); do
            grep -qs ":$(printf %04X "$port") " /proc/net/tcp /proc/net/tcp6 && continue 2
        done
        echo "$first"
        return
    done
}

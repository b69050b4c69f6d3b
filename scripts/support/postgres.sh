# The private PostgreSQL cluster of scripts/services, in $DIR/postgres.
# shellcheck shell=bash

# PostgreSQL refuses to run as root.
as_server_user() {
    if ((EUID == 0)); then
        (cd / && setpriv --reuid=postgres --regid=postgres --clear-groups "$@")
    else
        "$@"
    fi
}

postgres_tool() {
    local folder
    folder=$(printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort -V | tail -1)
    [[ -x $folder ]] || folder=$(command -v initdb) || die "PostgreSQL's initdb was not found"
    as_server_user env -u PGPORT -u PGHOST -u PGDATA "${folder%/*}/$1" "${@:2}"
}

postgres_home() {
    realpath -m "$DIR/postgres"
}

postgres_pid() {
    head -1 "$DIR/postgres/data/postmaster.pid" 2>/dev/null
}

postgres_is_running() {
    local pid
    pid=$(postgres_pid) && grep -qsF "$(postgres_home)/data" "/proc/$pid/cmdline"
}

postgres_start() {
    local home
    home=$(postgres_home)
    postgres_is_running && return
    # A killed server leaves this file, and would be taken for alive until its zombie is reaped.
    rm -f "$home/data/postmaster.pid"
    postgres_tool pg_ctl start --silent --wait -D "$home/data" -l "$home/log" </dev/null >/dev/null ||
        die "PostgreSQL did not start: $(tail -5 "$home/log")"
}

postgres_stop() {
    postgres_is_running || return 0
    postgres_tool pg_ctl stop --silent --wait -D "$(postgres_home)/data" -m "$1"
}

postgres_kill() {
    local pid pids
    postgres_is_running || return 0
    pid=$(postgres_pid)
    kill -STOP "$pid"
    read -ra pids <<<"$pid $(grep -ls "^PPid:[[:space:]]*$pid\$" /proc/[0-9]*/status | cut -d/ -f3 | xargs)"
    kill -KILL "${pids[@]}" 2>/dev/null || true
    for pid in "${pids[@]}"; do
        wait_for 30 has_ended "$pid"
    done
}

postgres_create() {
    local home port password method=scram-sha-256
    [[ ${ACCESSION_LIGHT_POSTGRES:-} != 1 ]] || method=md5
    if [[ ${ACCESSION_LIGHT_POSTGRES:-} == 1 ]] && (($(df --output=avail -BG /dev/shm | tr -dc 0-9) >= 6)); then
        home=$(as_server_user mktemp -d /dev/shm/accession-postgres.XXXXXX)
        ln -s "$home" "$DIR/postgres"
    elif ((EUID == 0)); then
        # The server's user may be unable to enter DIR, under /root for one.
        home=$(mktemp -d /var/tmp/accession-postgres.XXXXXX)
        chown postgres: "$home"
        ln -s "$home" "$DIR/postgres"
    else
        home=$DIR/postgres
        mkdir -m 700 "$home"
    fi
    port=$(free_ports 1)
    password=$(openssl rand -hex 12)
    echo "$password" | as_server_user tee "$home/password" >/dev/null
    quietly postgres_tool initdb -D "$home/data" --username=accession --pwfile="$home/password" \
        --auth=$method --encoding=UTF8 --locale=C.UTF-8 --no-sync
    cat >>"$home/data/postgresql.conf" <<END
listen_addresses = '127.0.0.1'
port = $port
unix_socket_directories = ''
max_connections = 300
END
    postgres_start
    PGPASSWORD=$password postgres_tool createdb -h 127.0.0.1 -p "$port" -U accession accession
    echo "DATABASE_URL=postgresql://accession:$password@127.0.0.1:$port/accession" >>"$DIR/env"
}

postgres_remove() {
    local home
    home=$(postgres_home)
    # Only ever delete what postgres_create made.
    [[ -e $home/password || ! -e $home ]] || die "$DIR/postgres was not made by this script"
    postgres_stop immediate
    rm -rf "$home" "$DIR/postgres"
}

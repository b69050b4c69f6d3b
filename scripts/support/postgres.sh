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

# The folder of the server's programs. A cluster keeps to the one that made it.
postgres_programs() {
    local initdb
    if [[ -e $DIR/postgres/bin ]]; then
        initdb=$DIR/postgres/bin/initdb
    elif [[ ${ACCESSION_POSTGRES:-} ]]; then
        initdb=$ACCESSION_POSTGRES/initdb
        as_server_user test -x "$(realpath -m "$initdb")" ||
            die "ACCESSION_POSTGRES must be a folder with an initdb that the server's user can run; $initdb is none"
    else
        initdb=$(printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort -V | tail -1)
        [[ -x $initdb ]] || initdb=$(command -v initdb) || die "PostgreSQL's initdb was not found"
    fi
    realpath "${initdb%/*}"
}

postgres_tool() {
    local folder
    folder=$(postgres_programs) || exit
    as_server_user env -u PGPORT -u PGHOST -u PGDATA "$folder/$1" "${@:2}"
}

# postgres_url DIR
postgres_url() {
    sed -n 's/^DATABASE_URL=//p' "$1/env"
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

# postgres_make_home PROGRAMS
postgres_make_home() {
    local home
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
    ln -s "$1" "$home/bin"
}

postgres_create() {
    local home programs port password method=scram-sha-256
    [[ ${ACCESSION_LIGHT_POSTGRES:-} != 1 ]] || method=md5
    programs=$(postgres_programs)
    postgres_make_home "$programs"
    home=$(postgres_home)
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

# postgres_follow PRIMARY_DIR
postgres_follow() {
    local home primary url
    primary=$(postgres_url "$1")
    if [[ ! -e $DIR/env ]]; then
        postgres_make_home "$(realpath "$1/postgres/bin")"
        cp -p "$1/postgres/password" "$DIR/postgres"
        echo "DATABASE_URL=${primary%:*}:$(free_ports 1)/accession" >"$DIR/env"
    fi
    home=$(postgres_home)
    url=$(postgres_url "$DIR")
    url=${url%/*}
    postgres_stop immediate
    rm -rf "$home/data"
    quietly postgres_tool psql "$primary" -c "ALTER SYSTEM SET synchronous_standby_names = '*'" \
        -c "ALTER SYSTEM SET wal_keep_size = '256MB'" -c "SELECT pg_reload_conf()"
    postgres_tool pg_basebackup -d "$primary" -D "$home/data" --write-recovery-conf --checkpoint=fast --no-sync
    printf '%s\n' "port = ${url##*:}" "wal_retrieve_retry_interval = 200ms" >>"$home/data/postgresql.conf"
    postgres_start
    wait_for 120 postgres_is_followed "$primary" || die "the standby did not catch up: $(tail -5 "$home/log")"
}

postgres_is_followed() {
    [[ $(postgres_tool psql "$1" -Atc "SELECT sync_state FROM pg_stat_replication WHERE state = 'streaming'") == sync ]]
}

postgres_remove() {
    local home
    home=$(postgres_home)
    # Only ever delete what postgres_create made.
    [[ -e $home/password || -L $home/bin || ! -e $home ]] || die "$DIR/postgres was not made by this script"
    postgres_stop immediate
    rm -rf "$home" "$DIR/postgres"
}

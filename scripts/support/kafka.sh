# The private Kafka broker of scripts/services, in $DIR/kafka: one KRaft node.
# shellcheck shell=bash

KAFKA_POM=$ROOT/scripts/support/kafka.pom.xml
KAFKA_JARS=$CACHE/kafka-$(fingerprint "$KAFKA_POM")
KAFKA_TOPICS=(accession.tickets accession.results accession.errors accession.progress accession.changes)
KAFKA_JAVA=(java -Xmx768m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:-UsePerfData -cp "$KAFKA_JARS/*"
    -Djava.net.preferIPv4Stack=true -Dorg.slf4j.simpleLogger.defaultLogLevel=warn
    -Dorg.slf4j.simpleLogger.showDateTime=true -Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info)

kafka_fetch_jars() {
    [[ -e $KAFKA_JARS/complete ]] && return
    mkdir -p "$CACHE"
    (
        flock 9
        [[ -e $KAFKA_JARS/complete ]] && exit
        say "Fetching Apache Kafka into $KAFKA_JARS"
        quietly mvn --batch-mode --quiet -f "$KAFKA_POM" -DincludeScope=runtime -DoutputDirectory="$KAFKA_JARS" \
            org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies &&
            touch "$KAFKA_JARS/complete"
    ) 9>"$CACHE/kafka.lock"
}

kafka_pid() {
    cat "$DIR/kafka/pid" 2>/dev/null
}

kafka_is_running() {
    local pid
    pid=$(kafka_pid) && [[ $pid ]] && grep -qsF "$DIR/kafka/" "/proc/$pid/cmdline"
}

# kafka_launch READY_TEXT COMMAND...
kafka_launch() {
    local ready=$1 log=$DIR/kafka/log
    shift
    [[ ! -e $log ]] || cat "$log" >>"$log.earlier"
    : >"$log"
    setsid "$@" </dev/null >>"$log" 2>&1 &
    echo $! >"$DIR/kafka/pid"
    disown
    wait_for 180 kafka_has_settled "$ready" || true
    grep -q "$ready" "$log" || die "Kafka did not start: $(tail -20 "$log")"
}

kafka_has_settled() {
    grep -q "$1" "$DIR/kafka/log" || has_ended "$(kafka_pid)"
}

kafka_start() {
    kafka_is_running && return
    [[ -e $DIR/kafka/server.properties ]] || die "the in-memory broker cannot be started again"
    cd "$DIR/kafka" || return
    kafka_launch 'Kafka Server started' "${KAFKA_JAVA[@]}" kafka.Kafka "$DIR/kafka/server.properties"
}

kafka_stop() {
    kafka_is_running || return 0
    kill "-$1" "$(kafka_pid)"
    wait_for 120 has_ended "$(kafka_pid)" || die "Kafka did not stop"
}

# kafka_configure PORT CONTROLLER_PORT BEHIND_PROXY_PORT PROXY_PORT [TLS_PORT]
# A client goes where the broker tells it to, so a test's proxy needs a listener that gives out the proxy's address.
kafka_configure() {
    local listeners=PLAINTEXT://127.0.0.1:$1,CONTROLLER://127.0.0.1:$2${5:+,SASL_SSL://127.0.0.1:$5}
    printf '%s\n' "KAFKA_BROKERS=127.0.0.1:$1" "KAFKA_BEHIND_PROXY=127.0.0.1:$3" "KAFKA_PROXY=127.0.0.1:$4" >>"$DIR/env"
    # Relative paths, since Java reads this file as Latin-1 and splits log.dirs at commas.
    cat >server.properties <<END
process.roles=broker,controller
node.id=1
listeners=$listeners,PROXIED://127.0.0.1:$3
advertised.listeners=$listeners,PROXIED://127.0.0.1:$4
listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,PROXIED:PLAINTEXT,SASL_SSL:SASL_SSL
controller.listener.names=CONTROLLER
controller.quorum.bootstrap.servers=127.0.0.1:$2
log.dirs=data
auto.create.topics.enable=false
message.max.bytes=16777216
replica.fetch.max.bytes=16777216
offsets.topic.replication.factor=1
offsets.topic.num.partitions=1
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
group.initial.rebalance.delay.ms=0
group.min.session.timeout.ms=1000
log.cleaner.dedupe.buffer.size=8388608
log.index.size.max.bytes=1048576
log.segment.delete.delay.ms=1000
END
}

kafka_configure_tls() {
    local password
    password=$(openssl rand -hex 12)
    quietly openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 365 -subj /CN=localhost \
        -addext subjectAltName=DNS:localhost,IP:127.0.0.1 -keyout keystore.pem -out certificate.pem
    cat certificate.pem >>keystore.pem
    cat >>server.properties <<END
ssl.keystore.type=PEM
ssl.keystore.location=keystore.pem
sasl.enabled.mechanisms=PLAIN
listener.name.sasl_ssl.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required \\
    user_accession="$password";
authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer
allow.everyone.if.no.acl.found=true
super.users=User:ANONYMOUS
END
    printf '%s\n' "KAFKA_TLS_BROKERS=127.0.0.1:$1" KAFKA_SASL_USER=accession "KAFKA_SASL_PASSWORD=$password" >>"$DIR/env"
}

kafka_create_topics() {
    local topic job jobs=()
    for topic in "${KAFKA_TOPICS[@]}"; do
        quietly "${KAFKA_JAVA[@]}" org.apache.kafka.tools.TopicCommand --bootstrap-server "$1" \
            --create --topic "$topic" --partitions 4 &
        jobs+=($!)
    done
    for job in "${jobs[@]}"; do
        wait "$job"
    done
}

kafka_create_mock() {
    local flags
    [[ ${ACCESSION_REAL_KAFKA:-} != 1 ]] || die "Apache Kafka could not be fetched, and ACCESSION_REAL_KAFKA=1"
    say "WARNING: Apache Kafka could not be fetched. USING LIBRDKAFKA'S IN-MEMORY BROKER INSTEAD."
    say "WARNING: It will do for the demo. It is no basis for tests or measurements."
    "$ROOT/scripts/setup" build
    read -ra flags < <(pkg-config --cflags --libs rdkafka)
    cc -o mock-broker "$ROOT/scripts/support/mock_broker.c" "${flags[@]}"
    kafka_launch ^KAFKA_BROKERS= "$DIR/kafka/mock-broker" "${KAFKA_TOPICS[@]}"
    grep ^KAFKA_BROKERS= log >>"$DIR/env"
    echo KAFKA_MOCK=1 >>"$DIR/env"
}

kafka_create() {
    local port
    mkdir "$DIR/kafka"
    cd "$DIR/kafka" || return
    touch pid
    if ! kafka_fetch_jars; then
        kafka_create_mock
        return
    fi
    port=$(free_ports 5)
    kafka_configure "$port" $((port + 1)) $((port + 2)) $((port + 3)) ${1:+$((port + 4))}
    [[ -z ${1:-} ]] || kafka_configure_tls $((port + 4))
    # A cluster id is 16 bytes in URL-safe base64.
    quietly "${KAFKA_JAVA[@]}" kafka.tools.StorageTool format --standalone -c server.properties \
        -t "$(openssl rand -hex 8 | tr -d '\n' | base64 | tr -d =)"
    kafka_start
    kafka_create_topics "127.0.0.1:$port"
}

kafka_remove() {
    [[ -e $DIR/kafka/pid || ! -e $DIR/kafka ]] || die "$DIR/kafka was not made by this script"
    kafka_stop KILL
    rm -rf "$DIR/kafka"
}

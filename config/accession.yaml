# Accession's settings. Each is shown with its default, unless a comment says otherwise;
# docs/reference/settings.md explains them all.
# ${env:NAME} and ${credential:NAME} bring secrets into any value. The unit loads the credentials
# accession_database, accession_kafka, accession_fetch and accession_api from /etc/credstore.

# --- These need a restart.

database:
  url: "postgresql:///accession"

kafka:
  brokers: "localhost:9092"
  group: accession
  topics:
    tickets: accession.tickets
    results: accession.results
    errors: accession.errors
    # These two are off, as with "", unless they are named.
    progress: accession.progress
    changes: accession.changes
  # Passed to librdkafka. For TLS with SASL, uncomment:
  properties:
    # security.protocol: sasl_ssl
    # sasl.mechanism: PLAIN
    # sasl.username: accession
    # sasl.password: "${credential:accession_kafka}"

# How many tickets run at once.
workers: 4

# Full texts, and the spool of the tickets that are running.
store: /var/lib/accession

metrics:
  # For /metrics, /healthz and /readyz; "" turns them off.
  listen: "127.0.0.1:9464"

api:
  # The read-only API and the web page, such as "127.0.0.1:8470". It needs a token, and a proxy in front for TLS.
  listen: ""
  # These two take effect on a reload. The address, such as "https://accession.example.org", starts report_url.
  public_url: ""
  tokens:
    # ticketing: "${credential:accession_api}"

# --- These take effect on `systemctl reload accession`.

log:
  # debug adds each ticket's stages, downloads and retries.
  level: info

fetch:
  # Tickets get files only from these folders and servers. Nothing is allowed until it is listed.
  roots: []   # such as [/srv/inbox]
  hosts: []   # such as [files.example.org, "sftp.example.org:2222"]
  credentials:
    # "https://files.example.org": {token: "${credential:accession_fetch}"}
    # "sftp://sftp.example.org:2222": {user: accession, ssh_key: /etc/accession/id_ed25519}
  ca_file: ""
  known_hosts: /etc/ssh/ssh_known_hosts
  tries: 4
  parallel: 4

gc:
  grace_hours: 24
  staged_days: 30

serials:
  ilibrary_url: "https://www.oecd-ilibrary.org/content/serial/{issn}"

metadata:
  marc_schema: ""
  dc_schema: ""

bepress:
  # A site's own fields are private, unless they are listed here.
  public_fields: []   # such as [grant_number]

export:
  # For Crossref deposits. The address, such as "https://books.example.org/{doi}", is where a DOI leads.
  landing_url: ""
  depositor: {name: "", email: ""}
  registrant: ""
  timestamp_digits: 17
  # For MARC records: your MARC organization code or ISIL.
  marc_organization: Accession

# How much one ticket may ask for. docs/reference/settings.md lists the limits and their defaults.
limits:
  # file_bytes: 4GiB
  # ticket_seconds: 6h

#include "settings/table.h"

#include "base/text.h"
#include "database/connection.h"
#include "intake/fetch/scheme.h"

#include <string.h>

static const char *fault_if_empty(const char *text)
{
    return *text ? NULL : "cannot be empty";
}

static const char *fault_in_topic(const char *text)
{
    size_t length = strspn(text, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "._-");
    return length > 0 && length < 250 && !text[length] ? NULL : "must be 1 to 249 letters, digits, dots, - and _";
}

static const char *fault_in_optional_topic(const char *text)
{
    return *text ? fault_in_topic(text) : NULL;
}

static const char *fault_in_listen(const char *text)
{
    const char *colon = strrchr(text, ':');
    gint64 port;
    return !*text || (colon && text_to_integer(colon + 1, 0, G_MAXUINT16, &port))
               ? NULL
               : "must be an address and a port, such as 127.0.0.1:9464, or \"\" for none";
}

static const char *fault_in_log_level(const char *text)
{
    return g_str_equal(text, "info") || g_str_equal(text, "debug") ? NULL : "must be info or debug";
}

static const char *fault_in_host(const char *text)
{
    const char *end = text[0] == '[' && strchr(text, ']') ? strchr(text, ']') + 1 : text + strcspn(text, ":/@*? ,");
    gint64 port;
    return end > text && (!*end || (*end == ':' && text_to_integer(end + 1, 1, G_MAXUINT16, &port)))
               ? NULL
               : "takes \"host\" or \"host:port\", with no scheme, path or wildcard";
}

char *setting_split_server(const char *text, char **scheme)
{
    const char *divider = strstr(text, "://");
    *scheme = divider ? g_ascii_strdown(text, divider - text) : NULL;
    const char *host = divider ? divider + strlen("://") : text;
    return g_strndup(host, strlen(host) - (divider && g_str_has_suffix(host, "/")));
}

static const char *fault_in_server(const char *text)
{
    g_autofree char *scheme = NULL;
    g_autofree char *host = setting_split_server(text, &scheme);
    return (!scheme || scheme_reaches_server(scheme_find(scheme))) && !fault_in_host(host)
               ? NULL
               : "takes \"host\" or \"host:port\", best after https://, http:// or sftp://, with no path or wildcard";
}

static const char *fault_in_landing_url(const char *text)
{
    return !*text || g_regex_match_simple("^https?://(?=.*\\{)([^{}\\s]|\\{(doi|isbn|id)\\})+$", text, 0, 0)
               ? NULL
               : "must be a web address with {doi}, {isbn} or {id} in it, and no other braces";
}

static const char *fault_in_token(const char *text)
{
    return g_regex_match_simple("^[!-~]([ -~]*[!-~])?\\z", text, G_REGEX_RAW, 0)
               ? NULL
               : "must be a secret of ASCII letters, digits and signs, such as `openssl rand -hex 32` makes";
}

static const char *fault_in_public_url(const char *text)
{
    return !*text || g_regex_match_simple("^(?=.{1,500}\\z)https?://[^\\s/?#@]+(/[^\\s?#]*)?\\z", text, 0, 0)
               ? NULL
               : "must be a web address such as https://accession.example.org, with no user, ? or #";
}

static const char *fault_in_organization_code(const char *text)
{
    return g_regex_match_simple("^[A-Za-z][A-Za-z0-9:/-]{0,15}$", text, G_REGEX_DOLLAR_ENDONLY, 0)
               ? NULL
               : "must be a MARC organization code or an ISIL, such as DLC or DE-101";
}

static const char *fault_in_depositor(const char *text)
{
    return !*text || g_regex_match_simple("^\\S.{0,129}\\z", text, 0, 0) ? NULL
                                                                         : "must be one line of at most 130 characters";
}

static const char *fault_in_email(const char *text)
{
    return !*text || g_regex_match_simple("^(?=.{6,200}\\z)[^@\\s]+@[^@\\s]+$", text, 0, 0)
               ? NULL
               : "must be an e-mail address";
}

#define AT(field) offsetof(Settings, field)
#define RESTART false
#define RELOAD true

const Setting settings_table[] = {
    {"database.url", SETTING_TEXT, AT(database_url), RESTART, "postgresql:///accession",
     .find_fault = connection_url_fault},
    {"kafka.brokers", SETTING_TEXT, AT(kafka.brokers), RESTART, "localhost:9092", .find_fault = fault_if_empty},
    {"kafka.group", SETTING_TEXT, AT(kafka.group), RESTART, "accession", .find_fault = fault_if_empty},
    {"kafka.topics.tickets", SETTING_TEXT, AT(kafka.tickets_topic), RESTART, "accession.tickets",
     .find_fault = fault_in_topic},
    {"kafka.topics.results", SETTING_TEXT, AT(kafka.results_topic), RESTART, "accession.results",
     .find_fault = fault_in_topic},
    {"kafka.topics.errors", SETTING_TEXT, AT(kafka.errors_topic), RESTART, "accession.errors",
     .find_fault = fault_in_topic},
    {"kafka.topics.progress", SETTING_TEXT, AT(kafka.progress_topic), RESTART, "",
     .find_fault = fault_in_optional_topic},
    {"kafka.topics.changes", SETTING_TEXT, AT(kafka.changes_topic), RESTART, "", .find_fault = fault_in_optional_topic},
    {"kafka.properties", SETTING_PROPERTIES, AT(kafka.properties), RESTART},
    {"workers", SETTING_NUMBER, AT(workers), RESTART, .number = 4, 1, 256},
    {"store", SETTING_PATH, AT(pipeline.store), RESTART, "/var/lib/accession", .find_fault = fault_if_empty},
    {"metrics.listen", SETTING_TEXT, AT(metrics_listen), RESTART, "127.0.0.1:9464", .find_fault = fault_in_listen},
    {"api.listen", SETTING_TEXT, AT(api.listen), RESTART, "", .find_fault = fault_in_listen},
    {"api.tokens", SETTING_TOKENS, AT(api.tokens), RELOAD, .find_fault = fault_in_token},
    {"api.open", SETTING_FLAG, AT(api.open), RESTART},
    {"api.public_url", SETTING_TEXT, AT(pipeline.public_url), RELOAD, "", .find_fault = fault_in_public_url},
    {"api.connections", SETTING_NUMBER, AT(api.connections), RESTART, .number = 256, 1, 4096},
    {"api.database_connections", SETTING_NUMBER, AT(api.database_connections), RESTART, .number = 4, 2, 64},
    {"api.idle_seconds", SETTING_NUMBER, AT(api.idle_seconds), RESTART, .number = 30, 1, 3600},
    {"api.query_seconds", SETTING_NUMBER, AT(api.query_seconds), RELOAD, .number = 10, 1, 3600},
    {"api.export_seconds", SETTING_NUMBER, AT(api.export_seconds), RELOAD, .number = 3600, 1, 86400},
    {"log.level", SETTING_TEXT, AT(log_level), RELOAD, "info", .find_fault = fault_in_log_level},
    {"fetch.roots", SETTING_PATHS, AT(pipeline.fetch.roots), RELOAD, .find_fault = fault_if_empty},
    {"fetch.hosts", SETTING_TEXTS, AT(pipeline.fetch.hosts), RELOAD, .find_fault = fault_in_host},
    {"fetch.credentials", SETTING_CREDENTIALS, AT(pipeline.fetch.credentials), RELOAD, .find_fault = fault_in_server},
    {"fetch.ca_file", SETTING_PATH, AT(pipeline.fetch.ca_file), RELOAD, ""},
    {"fetch.known_hosts", SETTING_PATH, AT(pipeline.fetch.known_hosts), RELOAD, "/etc/ssh/ssh_known_hosts",
     .find_fault = fault_if_empty},
    {"fetch.tries", SETTING_NUMBER, AT(pipeline.fetch.tries), RELOAD, .number = 4, 1, 100},
    {"fetch.parallel", SETTING_NUMBER, AT(pipeline.fetch.parallel), RELOAD, .number = 4, 1, 32},
    {"gc.grace_hours", SETTING_NUMBER, AT(gc_grace_hours), RELOAD, .number = 24, 0, 1000000},
    {"gc.staged_days", SETTING_NUMBER, AT(gc_staged_days), RELOAD, .number = 30, 0, 100000},
    {"serials.ilibrary_url", SETTING_TEXT, AT(pipeline.loaders.ilibrary_url), RELOAD,
     "https://www.oecd-ilibrary.org/content/serial/{issn}"},
    {"metadata.marc_schema", SETTING_PATH, AT(pipeline.loaders.marc_schema), RELOAD, ""},
    {"metadata.dc_schema", SETTING_PATH, AT(pipeline.loaders.dc_schema), RELOAD, ""},
    {"bepress.public_fields", SETTING_TEXTS, AT(public_fields), RELOAD, .find_fault = fault_if_empty},
    {"export.landing_url", SETTING_TEXT, AT(export.landing_url), RELOAD, "", .find_fault = fault_in_landing_url},
    {"export.depositor.name", SETTING_TEXT, AT(export.depositor_name), RELOAD, "", .find_fault = fault_in_depositor},
    {"export.depositor.email", SETTING_TEXT, AT(export.depositor_email), RELOAD, "", .find_fault = fault_in_email},
    {"export.registrant", SETTING_TEXT, AT(export.registrant), RELOAD, "", .find_fault = fault_in_depositor},
    {"export.timestamp_digits", SETTING_NUMBER, AT(export.timestamp_digits), RELOAD, .number = 17, 8, 19},
    {"export.marc_organization", SETTING_TEXT, AT(export.marc_organization), RELOAD, "Accession",
     .find_fault = fault_in_organization_code},
/* No limit is so high that it overflows as microseconds or in a sum. */
#define LIMIT(name, value) \
    {"limits." #name, SETTING_NUMBER, AT(pipeline.limits.name), RELOAD, .number = (gint64)1 * value, 1, 8192 * GIB},
#include "base/limits.def"
#undef LIMIT
    {NULL},
};

void *setting_field(const Setting *setting, const Settings *settings)
{
    return (char *)settings + setting->offset;
}

const char *kafka_property_refusal(const char *name)
{
    static const char *const guarded[] = {
        "acks",
        "request.required.acks",
        "enable.idempotence",
        "enable.gapless.guarantee",
        "transactional.id",
        "enable.auto.commit",
        "auto.commit.enable",
        "enable.auto.offset.store",
        "auto.offset.reset",
        "offset.store.method",
        "partition.assignment.strategy",
        "delivery.report.only.error",
        "isolation.level",
        "enable.partition.eof",
        "group.protocol",
        NULL,
    };
    if (g_str_equal(name, "bootstrap.servers") || g_str_equal(name, "metadata.broker.list"))
        return "set kafka.brokers instead";
    if (g_str_equal(name, "group.id"))
        return "set kafka.group instead";
    /* librdkafka takes a topic's properties with or without this prefix. */
    const char *bare = g_str_has_prefix(name, "topic.") ? name + strlen("topic.") : name;
    return g_strv_contains(guarded, bare) ? "the delivery guarantees rest on it" : NULL;
}

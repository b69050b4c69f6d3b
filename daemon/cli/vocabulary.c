#include "base/text.h"
#include "catalogue/terms/terms.h"
#include "cli/command.h"
#include "cli/support/print.h"

#include <stdio.h>

enum {
    ID,
    SCHEME,
    LABEL
};

static void print_terms(const Rows *terms)
{
    for (int i = 0; i < rows_count(terms); i++) {
        const char *id = rows_text(terms, i, ID);
        print_line("%s%*s  %s", id, (int)MAX(0, 30 - g_utf8_strlen(id, -1)), "", rows_text(terms, i, LABEL));
    }
}

static void print_terms_as_json(const Rows *terms)
{
    g_autoptr(json_t) result = json_pack("{s[]}", "terms");
    for (int i = 0; i < rows_count(terms); i++)
        json_array_append_new(json_object_get(result, "terms"),
                              json_pack("{ssssss}", "id", rows_text(terms, i, ID), "scheme",
                                        rows_text(terms, i, SCHEME), "label", rows_text(terms, i, LABEL)));
    print_json(result);
}

static void print_scheme_as_type(const Rows *terms, const char *scheme)
{
    printf("  <xs:simpleType name=\"%s\">\n    <xs:restriction base=\"xs:token\">\n", scheme);
    bool any = false;
    for (int i = 0; i < rows_count(terms); i++) {
        if (!g_str_equal(rows_text(terms, i, SCHEME), scheme))
            continue;
        g_autofree char *line = g_markup_printf_escaped(
            "      <xs:enumeration value=\"%s\"><xs:annotation><xs:documentation>%s</xs:documentation></xs:annotation>"
            "</xs:enumeration>",
            rows_text(terms, i, ID), rows_text(terms, i, LABEL));
        puts(line);
        any = true;
    }
    /* With no enumeration at all, the type would take any value. */
    if (!any)
        puts("      <xs:pattern value=\"[^\\s\\S]\"/>");
    puts("    </xs:restriction>\n  </xs:simpleType>");
}

static void print_terms_as_schema(const Rows *terms)
{
    puts("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
         "<!-- enumeration.xsd: the terms that the catalogue knows, one type for each scheme. -->\n"
         "<xs:schema xmlns:xs=\"http://www.w3.org/2001/XMLSchema\">");
    for (const char *const *scheme = term_schemes; *scheme; scheme++)
        print_scheme_as_type(terms, *scheme);
    puts("  <xs:simpleType name=\"author\">\n    <xs:union memberTypes=\"organization person\"/>\n  </xs:simpleType>\n"
         "</xs:schema>");
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    gboolean xsd = false;
    const GOptionEntry entries[] = {
        {"xsd", 0, 0, G_OPTION_ARG_NONE, &xsd, "Print enumeration.xsd, for suppliers' XML editors", NULL},
        {0},
    };
    if (!command_parse(invocation, entries, 0, 0, error))
        return EXIT_USAGE;
    if (xsd && invocation->json) {
        error_set(error, ERROR_USAGE, "Give either --xsd or --json");
        return EXIT_USAGE;
    }
    if (!command_open_database(invocation, error))
        return EXIT_FAILED;
    g_autoptr(Rows) terms = database_query(invocation->database, SQL(list_terms), NO_PARAMETERS, error);
    if (!terms)
        return EXIT_FAILED;

    if (xsd)
        print_terms_as_schema(terms);
    else if (invocation->json)
        print_terms_as_json(terms);
    else
        print_terms(terms);
    return EXIT_OK;
}

const Command vocabulary_command = {
    .name = "vocabulary",
    .summary = "List the known terms",
    .prints_data = true,
    .run = run,
};

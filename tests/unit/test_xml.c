#include "intake/fetch/fetch.h"
#include "intake/xml/xml.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

typedef struct {
    xmlDoc *document;
    const xmlNode *root;
    char *problems;
} Parsed;

static void parsed_clear(Parsed *parsed)
{
    xmlFreeDoc(parsed->document);
    g_free(parsed->problems);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Parsed, parsed_clear)

static char *describe(Problems *problems)
{
    g_autoptr(json_t) list = problems_to_json(problems);
    return json_to_line(list);
}

static Parsed parse(const char *xml, DeclarationRule rule)
{
    g_autoptr(Spool) spool = spool_new(NULL);
    g_autoptr(Problems) problems = problems_new();
    Limits limits = limits_default();
    Parsed parsed = {0};
    assert_true(xml_read(spool_add_bytes(spool, "a.xml", xml, strlen(xml), NULL), rule, &limits, problems,
                         &parsed.document, NULL));
    assert_int_equal(problems_count(problems, SEVERITY_ERROR), parsed.document ? 0 : 1);
    parsed.root = xmlDocGetRootElement(parsed.document);
    parsed.problems = describe(problems);
    return parsed;
}

static void assert_holds(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("\"%s\" is not in %s", part, text);
}

static void expect_text(const char *xml, DeclarationRule rule, const char *text, const char *problems)
{
    g_autoptr(Arena) arena = arena_new();
    g_auto(Parsed) parsed = parse(xml, rule);
    assert_holds(parsed.problems, problems);
    assert_string_equal(xml_text(arena, parsed.root), text);
}

static void expect_refusal(const char *xml, const char *problem)
{
    g_auto(Parsed) parsed = parse(xml, HEED_DECLARATION);
    assert_null(parsed.document);
    assert_holds(parsed.problems, problem);
}

static char *repeat(const char *before, const char *piece, int count, const char *after)
{
    GString *text = g_string_new(before);
    for (int i = 0; i < count; i++)
        g_string_append(text, piece);
    return g_string_free(g_string_append(text, after), false);
}

#define DECLARED(encoding) "<?xml version='1.0' encoding='" encoding "'?>"

static void a_false_declaration_garbles_nothing(G_GNUC_UNUSED void **state)
{
    expect_refusal(DECLARED("iso-8859-1") "<a>\né</a>",
                   "declares the encoding ISO-8859-1, but its bytes are valid UTF-8");
    expect_text(DECLARED("iso-8859-1") "<a>é</a>", IGNORE_DECLARATION, "é", "[]");
    expect_text("\r\n\uFEFF" DECLARED("UTF-8") "<a>é</a>", HEED_DECLARATION, "é", "[]");
    expect_text(DECLARED("UTF-16") "<a>e</a>", HEED_DECLARATION, "e", "[]");
    expect_refusal(DECLARED("UTF-8") "<a>\xE9</a>", "not valid UTF-8");
}

static void a_true_declaration_is_followed(G_GNUC_UNUSED void **state)
{
    expect_text(DECLARED("windows-1252") "<a>\x93\xE9\x94</a>", HEED_DECLARATION, "“é”", "[]");
    expect_text(DECLARED("iso-8859-2") "<a>\xA3\xF3\x64\xBC</a>", HEED_DECLARATION, "Łódź", "[]");
    expect_text(DECLARED("Shift_JIS") "<a>\x93\xFA\x96\x7B</a>", HEED_DECLARATION, "日本", "[]");
    expect_refusal(DECLARED("klingon") "<a>\xA3</a>", "KLINGON, which is not known");
}

static void markup_that_is_no_content_makes_no_difference(G_GNUC_UNUSED void **state)
{
    const char *xml = "<!DOCTYPE a SYSTEM 'missing.dtd'><n:A xmlns:n='not a uri' n:Type=' x  &amp; y'>"
                      "o<!-- no -->n<?no?>e <![CDATA[<two>]]> <B>&#233;&amp;</B></n:A>";
    expect_text(xml, HEED_DECLARATION, "one <two> é&", "[]");
    g_autoptr(Arena) arena = arena_new();
    g_auto(Parsed) parsed = parse(xml, HEED_DECLARATION);
    assert_true(xml_is(parsed.root, "a"));
    assert_string_equal(xml_attribute(arena, parsed.root, "type"), "x & y");
    assert_string_equal(xml_text(arena, xml_child(parsed.root, "b")), "é&");
    assert_null(xml_text(arena, xml_child(xml_child(parsed.root, "c"), "d")));
}

static void an_element_knows_the_line_on_which_it_starts(G_GNUC_UNUSED void **state)
{
    g_autofree char *xml = repeat("\r\n<!-- c -->\n<?xml version='1.0'\n?><a>", "\r", 70000, "<b\nc='d'\n/></a>");
    g_auto(Parsed) parsed = parse(xml, HEED_DECLARATION);
    assert_int_equal(xml_line(parsed.root), 4);
    assert_int_equal(xml_line(xml_child(parsed.root, "b")), 70004);
}

static void declarations_that_would_change_the_text_are_refused_by_name(G_GNUC_UNUSED void **state)
{
    expect_refusal("<!DOCTYPE a [<!ENTITY big 'x'>]><a>&big;</a>", "an entity declaration (\\\"big\\\")");
    expect_refusal("<!DOCTYPE a [<!ENTITY e SYSTEM 'b.xml'>]><a/>", "an entity declaration");
    expect_refusal("<!DOCTYPE a [<!ENTITY % p 'x'> %p;]><a/>", "an entity declaration");
    expect_refusal("<!DOCTYPE a [<!ENTITY e SYSTEM 'b.gif' NDATA gif>]><a/>", "an entity declaration");
    expect_refusal("<!DOCTYPE a [<!ATTLIST a b (c|d) 'c'>]><a/>", "a declared default");
}

static void a_fault_is_reported_once_with_its_line_and_cure(G_GNUC_UNUSED void **state)
{
    expect_refusal("<a>\n<b>\n</a>", "\"line\":3");
    expect_refusal("<a>R & D</a>", "write & as &amp;");
    expect_refusal("<a>&nbsp;</a>", "&#160;");
    expect_refusal("<!DOCTYPE a SYSTEM 'a.dtd'><a>&nbsp;</a>", "&#160;");
    expect_refusal("<a><b>cut", "copied to its end");
    expect_refusal("<a><chapte", "the file ends before its elements are closed");
    expect_refusal("<a><b c='cut", "the file ends before its elements are closed");
    expect_refusal("<a>\n<title></Title></a>", "<title> of line 2 is closed by </Title>");
    expect_refusal("<a></b>", "<a> of line 1 is closed by </b>");
    expect_refusal("<a>R&D </a>", "an & stands alone in the text");
    expect_refusal("<a>&eacute;</a>", "XML has no entity &eacute;");
    expect_refusal("<a>&#11;</a>", "no character that XML allows");
    expect_refusal("<a b=“c”/>", "not in straight quotation marks");
    expect_refusal("<a b='c><d/></a>", "Close its quotation marks");
    expect_refusal("<a>x<y and z>0</a>", "a word in it that is no attribute");
    expect_refusal("<a><![CDATA[private</a>", "a CDATA section is never closed.\"");
    expect_refusal("<a><!-- private</a>", "a comment is never closed.\"");
    expect_refusal("<a><!-- private -- x --></a>", "a comment has -- in it.\"");
    expect_refusal("<a/><a/>", "one document");
    expect_refusal("<x:a/>", "Declare the prefix");
}

static void a_file_of_another_kind_is_named(G_GNUC_UNUSED void **state)
{
    expect_refusal("%PDF-1.7", "The file is a PDF, not XML");
    expect_refusal("<!DOCTYPE html><html>Sign in</html>", "an HTML page");
    expect_refusal(" \n", "The file is empty");
}

static void what_would_exhaust_the_parser_is_refused(G_GNUC_UNUSED void **state)
{
    g_autofree char *deep = repeat("", "<a>", 100000, "");
    expect_refusal(deep, "limits.nesting");
    g_autofree char *many = repeat("<a>", "<b/>", 1000000, "</a>");
    expect_refusal(many, "limits.elements");
    g_autofree char *long_text = repeat("<a>", "0123456789", 1100000, "</a>");
    expect_refusal(long_text, "A single text");
    g_autoptr(GString) wide = g_string_new("<a");
    for (int i = 0; i < 200000; i++)
        g_string_append_printf(wide, " a%d=''", i);
    expect_refusal(g_string_append(wide, "/>")->str, "attributes");
}

static bool note_record(const xmlNode *element, void *notes, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    const char *text = xml_text(arena, element);
    assert_null(element->prev);
    g_string_append_printf(notes, "%s@%ld ", text, xml_line(element));
    return !g_str_equal(text, "stop") || error_set(error, ERROR_CANCELLED, "stopped");
}

static void expect_visits(const char *xml, const char *visits, const char *problem)
{
    g_autoptr(Spool) spool = spool_new(NULL);
    g_autoptr(Problems) problems = problems_new();
    g_autoptr(GString) notes = g_string_new(NULL);
    g_autoptr(GError) error = NULL;
    Limits limits = limits_default();
    limits.document_bytes = 50000;
    const Input *input = spool_add_bytes(spool, "a.xml", xml, strlen(xml), NULL);
    bool ended = xml_read_each(input, (const char *const[]){"record", NULL}, XML_OWN_ENTITIES, note_record, notes,
                               &limits, problems, &error);
    assert_int_equal(ended, error == NULL);
    assert_string_equal(notes->str, visits);
    g_autofree char *found = error ? g_strdup(error->message) : describe(problems);
    assert_holds(found, problem);
}

static void records_are_visited_one_at_a_time_and_not_kept(G_GNUC_UNUSED void **state)
{
    expect_visits("<c>x<h>y</h><record>1</record>\n<g><RECORD>2<i>3</i></RECORD></g></c>", "1@1 23@2 ", "[]");
    expect_visits("<record>alone</record>", "alone@1 ", "[]");
    expect_visits("<c><record>1</record><record>&x;</record><record>3</record></c>", "1@1 ", "malformed_file");
    expect_visits("<c><record>stop</record><record>2</record></c>", "stop@1 ", "stopped");
}

static void the_size_limit_bounds_a_record_and_not_its_file(G_GNUC_UNUSED void **state)
{
    g_autofree char *large_file = repeat("<c>", "<other>0123456789</other>", 500000, "<record>1</record></c>");
    expect_visits(large_file, "1@1 ", "[]");
    g_autofree char *large_record = repeat("<c><record>", "0123456789", 10000, "</record></c>");
    expect_visits(large_record, "", "limits.document_bytes");
}

int main(void)
{
    intake_initialise();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_false_declaration_garbles_nothing),
        cmocka_unit_test(a_true_declaration_is_followed),
        cmocka_unit_test(markup_that_is_no_content_makes_no_difference),
        cmocka_unit_test(an_element_knows_the_line_on_which_it_starts),
        cmocka_unit_test(declarations_that_would_change_the_text_are_refused_by_name),
        cmocka_unit_test(a_fault_is_reported_once_with_its_line_and_cure),
        cmocka_unit_test(a_file_of_another_kind_is_named),
        cmocka_unit_test(what_would_exhaust_the_parser_is_refused),
        cmocka_unit_test(records_are_visited_one_at_a_time_and_not_kept),
        cmocka_unit_test(the_size_limit_bounds_a_record_and_not_its_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Holds config/schemas/loading.xsd to the book reader's table. */
#include "base/embedded.h"
#include "intake/xml/xml.h"
#include "loaders/books/formats/kappa/fields.h"

#include <libxml/xmlschemas.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static const struct {
    Container container;
    const char *before;
    const char *after;
} places[] = {
    {IN_BOOK, "", ""},
    {IN_SECTION, "<section>", "</section>"},
    {IN_CHAPTER, "<chapter>", "</chapter>"},
    {IN_CHAPTER, "<article>", "</article>"},
    {IN_BOOK_FORMAT, "<format type='pdf'>", "</format>"},
    {IN_CHAPTER_FORMAT, "<chapter><format type='pdf'>", "</format></chapter>"},
};

static void ignore_error(G_GNUC_UNUSED void *data, G_GNUC_UNUSED xmlError *error)
{
}

static bool is_valid(xmlSchema *schema, const char *text)
{
    g_autoptr(xmlDoc) document = xmlParseDoc(BAD_CAST text);
    assert_non_null(document);
    xmlSchemaValidCtxt *context = xmlSchemaNewValidCtxt(schema);
    xmlSchemaSetValidStructuredErrors(context, ignore_error, NULL);
    bool valid = xmlSchemaValidateDoc(context, document) == 0;
    xmlSchemaFreeValidCtxt(context);
    return valid;
}

static void the_schema_allows_each_field_where_the_reader_does(G_GNUC_UNUSED void **state)
{
    const char *text = EMBEDDED(loading_xsd);
    xmlSchemaParserCtxt *parser = xmlSchemaNewMemParserCtxt(text, (int)strlen(text));
    xmlSchema *schema = xmlSchemaParse(parser);
    assert_non_null(schema);
    for (const BookType *type = book_types; type->name; type++) {
        for (const Field *field = book_fields; field->name; field++) {
            for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
                g_autofree char *book = g_strdup_printf("<%s>%s<%s%s>%s</%s>%s</%s>", type->name, places[i].before,
                                                        field->name, field->kind == VALUE_FORMATS ? " type='pdf'" : "",
                                                        field->kind == VALUE_COMPONENTS ? "<title/>" : "", field->name,
                                                        places[i].after, type->name);
                bool allowed =
                    (field->containers & places[i].container) && (field->kind != VALUE_ISSN_LINK || type->parent_type);
                if (is_valid(schema, book) != allowed)
                    fail_msg("the schema and the reader disagree on %s", book);
            }
        }
    }
    xmlSchemaFree(schema);
    xmlSchemaFreeParserCtxt(parser);
}

static size_t check_declared_elements(Arena *arena, const xmlNode *holder)
{
    size_t count = 0;
    XML_EACH_ELEMENT (node, holder) {
        const char *name = xml_is(node, "element") ? xml_attribute(arena, node, "name") : NULL;
        bool known = !name || field_find(name);
        for (const BookType *type = book_types; type->name && !known; type++)
            known = g_str_equal(type->name, name);
        if (!known)
            fail_msg("the reader does not know <%s>", name);
        count += (name != NULL) + check_declared_elements(arena, node);
    }
    return count;
}

static void the_reader_knows_every_element_of_the_schema(G_GNUC_UNUSED void **state)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(xmlDoc) schema = xmlParseDoc(BAD_CAST EMBEDDED(loading_xsd));
    assert_true(check_declared_elements(arena, xmlDocGetRootElement(schema)) > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_schema_allows_each_field_where_the_reader_does),
        cmocka_unit_test(the_reader_knows_every_element_of_the_schema),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

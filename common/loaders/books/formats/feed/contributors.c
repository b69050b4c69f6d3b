#include "loaders/books/formats/feed/values.h"

#include "base/values/person_name.h"
#include "catalogue/terms/terms.h"
#include "formats/onix/codes.h"

/* Either may be NULL. */
static const char *joined(Arena *arena, const char *first, const char *second)
{
    if (!first || !second)
        return first ? first : second;
    bool elides = g_str_has_suffix(first, "'") || g_str_has_suffix(first, "\u2019");
    return arena_printf(arena, "%s%s%s", first, elides ? "" : " ", second);
}

static const char *uninvert(Arena *arena, Contributor *person, const char *inverted)
{
    NameParts parts = name_split_inverted(arena, inverted);
    if (!parts.given)
        return parts.family && !parts.suffix ? parts.family : inverted;
    person->family = parts.family;
    person->given = parts.given;
    person->suffix = person->suffix ? person->suffix : parts.suffix;
    return joined(arena, joined(arena, parts.given, parts.family), parts.suffix);
}

static void read_name(const Product *product, Element *element, Contributor *person)
{
    Arena *arena = product->arena;
    person->given = product_prose(product, MAP_GIVEN_NAME, element);
    person->family = joined(arena, product_prose(product, MAP_FAMILY_PREFIX, element),
                            product_prose(product, MAP_FAMILY_NAME, element));
    person->suffix = product_prose(product, MAP_SUFFIX, element);
    const char *after = product_prose(product, MAP_NAME_AFTER_FAMILY, element);
    const char *of_parts = joined(arena, joined(arena, person->given, person->family), after);
    person->given = person->given ? person->given : after;

    const char *inverted = person->given && person->family ? NULL : product_prose(product, MAP_INVERTED_NAME, element);
    const char *direct = inverted ? uninvert(arena, person, inverted) : NULL;
    person->name = product_prose(product, MAP_NAME, element);
    if (!person->name)
        person->name = direct ? direct : of_parts ? joined(arena, of_parts, person->suffix) : NULL;
    if (person->name)
        return;
    person->name = product_prose(product, MAP_CORPORATE_NAME, element);
    person->corporate = true;
}

static List read_role_codes(const Product *product, Element *element)
{
    List matches = product_best(product, MAP_ROLE, element);
    List codes = {0};
    LIST_EACH (const Match, match, &matches) {
        const char *code = match->meaning ? match->meaning : element_text(product->arena, match->element);
        code = code && g_ascii_islower(*code) ? arena_take(product->arena, g_ascii_strup(code, -1)) : code;
        code = code && onix_role_is_listed(code) ? code : onix_role_code("other");
        if (!list_has_text(&codes, code))
            list_append(product->arena, &codes, code);
    }
    return codes;
}

static void read_roles(const Product *product, Element *element, Contributor *contributor)
{
    List codes = read_role_codes(product, element);
    List roles = onix_roles_of(product->arena, &codes);
    contributor->role = list_first(&roles);
    if (roles.count > 1)
        contributor->roles = roles;
    if (codes.count > 1 || !g_str_equal(list_first(&codes), onix_role_code(contributor->role)))
        contributor->role_codes = codes;
}

static const Term *offer_term(const Product *product, Element *element)
{
    List identifiers = product_every(product, MAP_NAME_IDENTIFIER, element);
    LIST_EACH (const Match, identifier, &identifiers) {
        const char *text = element_text(product->arena, identifier->element);
        if (text && term_is_written_as_id(TERM_AUTHOR, text))
            return term_offer(product->arena, TERM_AUTHOR, MATCH_ID_IF_ANY, text, &product->version->terms);
    }
    return NULL;
}

void read_contributors(const Product *product, Element *element, Work *work)
{
    List matches = product_best(product, MAP_CONTRIBUTOR, element);
    if (!product_allows(product, &matches, "contributors"))
        return;
    put_in_sequence(product, &matches);
    LIST_EACH (const Match, match, &matches) {
        Contributor *contributor = ARENA_NEW(product->arena, Contributor);
        read_name(product, match->element, contributor);
        if (!contributor->name) {
            problems_warning(product->problems, PROBLEM_MISSING_VALUE, product_place(product, match->element),
                             "A contributor has no name, and is left out.");
            continue;
        }
        read_roles(product, match->element, contributor);
        contributor->institution = product_prose(product, MAP_AFFILIATION, match->element);
        contributor->orcid =
            product_value(product, product_element(product, MAP_ORCID, match->element), orcid_parse, "ORCID");
        contributor->isni =
            product_value(product, product_element(product, MAP_ISNI, match->element), isni_parse, "ISNI");
        contributor->term = offer_term(product, match->element);
        list_append(product->arena, &work->contributors, contributor);
    }
}

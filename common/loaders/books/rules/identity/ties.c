#include "loaders/books/rules/identity/ties.h"

#include "base/values/identifiers.h"
#include "loaders/books/rules/identity/contradiction.h"

#include <string.h>

enum {
    MOST_RIVALS = 100,   /* sets that share a key and cannot be joined; each newcomer is tried against them */
    MOST_WITNESSES = 10, /* the files of a set with which each newcomer is compared */
};

typedef enum {
    BY_ISBN,
    BY_DOI,
    BY_LINK,
} Bond;

/* A version, in a forest whose trees are the sets. Only a root's `set`, `doi` and `witnesses` count. */
typedef struct Node Node;
struct Node {
    Node *parent;
    Version *version;
    List identifiers;
    TiedSet set;
    const char *doi; /* that its files give */
    List witnesses;  /* Node: its first files, or else its stored version */
    const Portrait *portrait;
    bool warned;
};

typedef struct {
    const char *key;
    List holders; /* Node: those whose identifier or work it is */
    List namers;  /* and those that name it as another format */
    Bond bond;
    bool is_linked;
} Key;

typedef enum {
    MAY_JOIN,
    OTHER_LANGUAGE,
    OTHER_DOI,
    OTHER_BOOK,
    CONTRADICTED,
} JoinVerdict;

typedef struct {
    JoinVerdict verdict;
    const char *contradiction;
} Judgement;

static Node *root_of(Node *node)
{
    for (; node->parent != node; node = node->parent)
        node->parent = node->parent->parent;
    return node;
}

static const char *first_component_doi(const Node *node)
{
    const Part *first = version_part(node->version, 1);
    return first ? first->expression->doi : NULL;
}

static int rank_of(const Version *version)
{
    return version_is_stored(version) ? -1 : (int)version->format->scope;
}

static int compare_nodes(const void *first, const void *second, G_GNUC_UNUSED void *data)
{
    const Node *a = first;
    const Node *b = second;
    int order = rank_of(a->version) - rank_of(b->version);
    order = order ? order : (b->version->isbns.count > 0) - (a->version->isbns.count > 0);
    order = order ? order : strcmp(a->set.identifier, b->set.identifier);
    if (order || version_is_stored(a->version))
        return order;
    const Manifestation *a_format = list_first(&version_book(a->version)->expression->manifestations);
    const Manifestation *b_format = list_first(&version_book(b->version)->expression->manifestations);
    order = g_strcmp0(a_format->medium ? a_format->medium->id : NULL, b_format->medium ? b_format->medium->id : NULL);
    return order ? order : g_strcmp0(first_component_doi(a), first_component_doi(b));
}

static void add_node(Arena *arena, List *nodes, Version *version)
{
    Node *node = ARENA_NEW(arena, Node);
    *node = (Node){node, version, version_identifiers(arena, version), {.language = version}};
    node->set.identifier = list_first(&node->identifiers);
    list_append(arena, &node->witnesses, node);
    if (version_is_stored(version))
        node->set.stored = version;
    else
        node->doi = version_book(version)->expression->doi;
    if (!version_is_stored(version) && !version_is_product(version))
        node->set.whole = version;
    if (node->set.identifier)
        list_append(arena, nodes, node);
}

static List nodes_of(const BookBatch *batch, const List *versions)
{
    List nodes = {0};
    /* Backwards, so that of records that repeat each other the last one stands. */
    for (size_t i = versions->count; i > 0; i--)
        add_node(batch->arena, &nodes, versions->items[i - 1]);
    List records = batch->fetched ? batch->fetched->records : (List){0};
    LIST_EACH (Work, record, &records) {
        List stored = g_str_equal(record->origin, BOOKS_ORIGIN) ? versions_of_record(batch->arena, record) : (List){0};
        LIST_EACH (Version, version, &stored)
            add_node(batch->arena, &nodes, version);
    }
    list_sort(&nodes, compare_nodes, NULL);
    return nodes;
}

static Key *key_named(Arena *arena, const Ties *ties, List *keys, const char *text)
{
    Key *key = g_hash_table_lookup(ties->by_key, text);
    if (!key) {
        key = ARENA_NEW(arena, Key);
        *key = (Key){text, .bond = identifier_is_doi(text) ? BY_DOI : BY_ISBN};
        g_hash_table_insert(ties->by_key, (char *)text, key);
        list_append(arena, keys, key);
    }
    return key;
}

static const char *doi_of(const Node *root)
{
    return root->doi || !root->set.stored ? root->doi : version_book(root->set.stored)->expression->doi;
}

static bool languages_agree(const Version *a, const Version *b, Bond bond)
{
    LanguageSource doubt = MAX(a->language_source, b->language_source);
    const Expression *other = version_book(b)->expression;
    return doubt == LANGUAGE_UNKNOWN || (doubt == LANGUAGE_BY_OPTION && bond != BY_LINK) ||
           expression_may_be(version_book(a)->expression, &other->languages, &other->language_tags);
}

static const Portrait *portrait_of_node(Arena *arena, Node *node)
{
    node->portrait = node->portrait ? node->portrait : portrait_of(arena, node->version);
    return node->portrait;
}

/* Without ISBNs to tell them apart, two that have one DOI are one book, however it is described. */
static const char *find_contradiction(Arena *arena, const Node *a, const Node *b, Bond bond)
{
    LIST_EACH (Node, first, &a->witnesses) {
        LIST_EACH (Node, second, &b->witnesses) {
            if (bond == BY_DOI && !(expression_isbn(version_book(first->version)->expression) &&
                                    expression_isbn(version_book(second->version)->expression)))
                continue;
            const char *found = (bond == BY_LINK ? contradiction_of_tied : contradiction_of_namesakes)(
                portrait_of_node(arena, first), portrait_of_node(arena, second));
            if (found)
                return found;
        }
    }
    return NULL;
}

/* An ISBN that the catalogue has makes a reload even with another DOI, for the rule about DOIs to judge. */
static Judgement judge(Arena *arena, const Node *a, const Node *b, Bond bond)
{
    if (!languages_agree(a->set.language, b->set.language, bond))
        return (Judgement){OTHER_LANGUAGE};
    const char *a_doi = bond == BY_LINK ? doi_of(a) : a->doi;
    const char *b_doi = bond == BY_LINK ? doi_of(b) : b->doi;
    if (a_doi && b_doi && !doi_equal(a_doi, b_doi))
        return (Judgement){OTHER_DOI};
    const char *contradiction = bond == BY_ISBN ? NULL : find_contradiction(arena, a, b, bond);
    if (contradiction)
        return (Judgement){CONTRADICTED, contradiction};
    bool both_settled = (a->set.stored || a->set.whole) && (b->set.stored || b->set.whole);
    bool is_other =
        (a->set.stored && b->set.stored) || (a->set.whole && b->set.whole) || (both_settled && bond == BY_LINK);
    return (Judgement){is_other ? OTHER_BOOK : MAY_JOIN};
}

/* A file's description replaces the stored one. */
static void join_witnesses(Arena *arena, Node *root, const Node *other)
{
    if (version_is_stored(((const Node *)list_first(&root->witnesses))->version))
        root->witnesses.count = 0;
    LIST_EACH (const Node, witness, &other->witnesses)
        if (root->witnesses.count < (version_is_stored(witness->version) ? 1 : MOST_WITNESSES))
            list_append(arena, &root->witnesses, witness);
}

static void join(Arena *arena, Node *root, Node *other)
{
    join_witnesses(arena, root, other);
    TiedSet *set = &root->set;
    const Version *language = other->set.language;
    bool is_more_exact = language->language_source == set->language->language_source &&
                         version_book(set->language)->expression->language_tags.count == 0;
    if (language->language_source < set->language->language_source || is_more_exact)
        set->language = language;
    set->stored = set->stored ? set->stored : other->set.stored;
    set->whole = set->whole ? set->whole : other->set.whole;
    root->doi = root->doi ? root->doi : other->doi;
    other->parent = root;
}

static void warn_of_refusal(const BookBatch *batch, Node *node, const Node *other, Judgement refusal)
{
    if (node->warned)
        return;
    node->warned = true;
    Problems *problems = batch->job->problems;
    const char *reason = refusal.verdict == OTHER_DOI ? "each has a DOI of its own"
                         : refusal.verdict == OTHER_BOOK
                             ? "each is a book of its own already"
                             : arena_printf(batch->arena, "their %s differ", refusal.contradiction);
    problems_warning(
        problems, PROBLEM_LINK_NOT_FOLLOWED, version_place(node->version, version_book(node->version)->line),
        "It is tied to %s as a format of the same book, but stays apart: %s.", other->set.identifier, reason);
    if (refusal.verdict == OTHER_DOI)
        problems_hint(problems, "A version has one DOI. To make one book of them, give them the same one.");
    else if (refusal.verdict == CONTRADICTED)
        problems_hint(problems, "Nothing need be done if they are different books. To make one book of them, describe "
                                "them alike, remove one, and load it again.");
}

/* `rivals` has a node of each set that the key has led to so far. */
static void offer(const BookBatch *batch, List *rivals, Node *node, Bond bond)
{
    Node *refuser = NULL;
    Judgement refusal = {OTHER_LANGUAGE};
    LIST_EACH (Node, rival, rivals)
        if (root_of(rival) == root_of(node))
            return;
    LIST_EACH (Node, rival, rivals) {
        Judgement judgement = judge(batch->arena, root_of(rival), root_of(node), bond);
        if (judgement.verdict == MAY_JOIN) {
            join(batch->arena, root_of(rival), root_of(node));
            return;
        }
        if (judgement.verdict != OTHER_LANGUAGE && (!refuser || version_is_product(rival->version))) {
            refuser = rival;
            refusal = judgement;
        }
    }
    if (refuser && (bond == BY_LINK || refusal.verdict == CONTRADICTED)) {
        if (version_is_product(node->version))
            warn_of_refusal(batch, node, refuser, refusal);
        else if (version_is_product(refuser->version))
            warn_of_refusal(batch, refuser, node, refusal);
    }
    if (rivals->count < MOST_RIVALS)
        list_append(batch->arena, rivals, node);
}

static void join_by(const BookBatch *batch, const List *keys, Bond bond)
{
    LIST_EACH (const Key, key, keys) {
        if ((bond == BY_LINK ? !key->is_linked : key->bond != bond) || key->holders.count + key->namers.count < 2)
            continue;
        List rivals = {0};
        LIST_EACH (Node, node, &key->holders)
            offer(batch, &rivals, node, bond);
        LIST_EACH (Node, node, &key->namers)
            offer(batch, &rivals, node, bond);
    }
}

static void index_links(Arena *arena, const Ties *ties, List *keys, Node *node)
{
    List links = version_links(arena, node->version);
    LIST_EACH (const ProductLink, link, &links) {
        bool is_work = g_str_equal(link->relation, LINK_WORK);
        if (!is_work && !g_str_equal(link->relation, LINK_FORMAT))
            continue;
        Key *key = key_named(arena, ties, keys, link->target);
        key->is_linked = true;
        list_append(arena, is_work ? &key->holders : &key->namers, node);
    }
}

static void list_sets(Arena *arena, Ties *ties, const List *nodes)
{
    LIST_EACH (Node, node, nodes) {
        TiedSet *set = &root_of(node)->set;
        if (set == &node->set)
            list_append(arena, &ties->sets, set);
        if (version_is_product(node->version))
            list_append(arena, &set->products, node->version);
        List links = version_links(arena, node->version);
        LIST_EACH (const ProductLink, link, &links)
            list_append(arena, &set->links, link);
        g_hash_table_insert(ties->by_version, node->version, set);
    }
}

Ties *ties_find(const BookBatch *batch, const List *versions)
{
    Arena *arena = batch->arena;
    Ties *ties = g_new(Ties, 1);
    *ties = (Ties){.by_key = g_hash_table_new(g_str_hash, g_str_equal), .by_version = g_hash_table_new(NULL, NULL)};
    List nodes = nodes_of(batch, versions);
    List keys = {0};
    LIST_EACH (Node, node, &nodes)
        LIST_EACH (const char, identifier, &node->identifiers)
            list_append(arena, &key_named(arena, ties, &keys, identifier)->holders, node);
    join_by(batch, &keys, BY_ISBN);
    join_by(batch, &keys, BY_DOI);
    LIST_EACH (Node, node, &nodes)
        index_links(arena, ties, &keys, node);
    join_by(batch, &keys, BY_LINK);
    list_sets(arena, ties, &nodes);
    return ties;
}

void ties_free(Ties *ties)
{
    if (!ties)
        return;
    g_hash_table_unref(ties->by_key);
    g_hash_table_unref(ties->by_version);
    g_free(ties);
}

List ties_holders(const Ties *ties, Arena *arena, const char *target)
{
    const Key *key = g_hash_table_lookup(ties->by_key, target);
    List sets = {0};
    for (size_t i = 0; key && i < MIN(key->holders.count, MOST_RIVALS); i++) {
        const TiedSet *set = &root_of(key->holders.items[i])->set;
        if (sets.count == 0 || sets.items[sets.count - 1] != set)
            list_append(arena, &sets, set);
    }
    return sets;
}

#include "intake/html/formulas.h"

#include "intake/html/tag.h"
#include "intake/text/scripts.h"

#include <glib.h>
#include <string.h>

#define BLANKS " \t\r\n"

enum {
    DEEPEST = 100,
    MOST_PLACES = 3,
    LONGEST_SIMPLE = 40,
};

typedef enum {
    NODE_OTHER,
    NODE_MATH,
    NODE_TEXT,
    NODE_FRACTION,
    NODE_ROOT,
    NODE_SCRIPTS, /* a base, and then any number of lowered and raised pairs */
    NODE_UNSEEN,
    NODE_TEX,    /* or another rendering that MathML comes before */
    NODE_CHOICE, /* holds renderings of one formula */
    NODE_STYLED,
} NodeKind;

/* What stands around an element, and around each of its first children. The last of those goes for all further ones. */
typedef struct {
    const char *name;
    NodeKind kind;
    const char *around[2];
    const char *children[MOST_PLACES][2];
} Layout;

// clang-format off
#define SUP {"<sup>", "</sup>"}
#define SUB {"<sub>", "</sub>"}

static const Layout layouts[] = {
    {"math",           NODE_MATH},
    {"mtext",          NODE_TEXT},
    {"ms",             NODE_TEXT},
    {"mspace",         .around = {" "}},
    {"mtr",            .around = {" ", "; "}},
    {"mtd",            .around = {" "}},
    {"msup",           .children = {{0}, SUP}},
    {"mover",          .children = {{0}, SUP}},
    {"msub",           .children = {{0}, SUB}},
    {"munder",         .children = {{0}, SUB}},
    {"msubsup",        .children = {{0}, SUB, SUP}},
    {"munderover",     .children = {{0}, SUB, SUP}},
    {"mmultiscripts",  NODE_SCRIPTS},
    {"mfrac",          NODE_FRACTION, .children = {{0}, {"/"}}},
    {"msqrt",          .around = {"√(", ")"}},
    {"mroot",          NODE_ROOT, .children = {{"√(", ")"}, SUP}},
    {"mfenced",        .around = {"(", ")"}, .children = {{0}, {", "}, {", "}}},
    {"mphantom",       NODE_UNSEEN},
    {"annotation",     NODE_UNSEEN},
    {"annotation-xml", NODE_UNSEEN},
    {"tex-math",       NODE_TEX},
    {"textual-form",   NODE_TEX},
    {"alternatives",   NODE_CHOICE},
    {"inline-formula", NODE_CHOICE},
    {"disp-formula",   NODE_CHOICE, .around = {" ", " "}},
};
static const Layout other = {0};
static const Layout raised = {.kind = NODE_STYLED, .around = SUP};
static const Layout lowered = {.kind = NODE_STYLED, .around = SUB};
// clang-format on

/* An element that is open. */
typedef struct {
    const Layout *layout;
    char name[LONGEST_TAG_NAME + 1];
    bool in_math;
    bool is_passed; /* its tags go to the cleaner */
    size_t start;   /* in the output */
    size_t children;
    size_t front; /* of NODE_SCRIPTS: where the next script goes, counted from 1, once they stand before the base */
    bool has_math;
    size_t tex[2]; /* of NODE_CHOICE: where its TeX starts and ends */
} OpenNode;

typedef struct {
    GString *out;
    OpenNode open[DEEPEST];
    size_t depth;
    size_t math_end; /* in the output, of the latest formula */
} Flattener;

static const char *local_name(const Tag *tag)
{
    const char *colon = strchr(tag->name, ':');
    return colon ? colon + 1 : tag->name;
}

static const Layout *style_of(const Tag *tag)
{
    g_autofree char *text = tag->has_values ? g_ascii_strdown(tag->start, tag->end - tag->start) : NULL;
    const char *style = text ? strstr(text, "vertical-align") : NULL;
    style = style || !text ? style : strstr(text, "face=");
    if (!style || g_str_equal(tag->name, "sup") || g_str_equal(tag->name, "sub"))
        return NULL;
    return strstr(style, "super") ? &raised : strstr(style, "sub") ? &lowered : NULL;
}

static const Layout *layout_of(const Tag *tag, bool in_math)
{
    for (size_t i = 0; i < G_N_ELEMENTS(layouts); i++) {
        NodeKind kind = layouts[i].kind;
        if (g_str_equal(layouts[i].name, local_name(tag)) &&
            (in_math || kind == NODE_MATH || kind == NODE_TEX || kind == NODE_CHOICE))
            return &layouts[i];
    }
    return in_math ? &other : style_of(tag);
}

static OpenNode *innermost(Flattener *flattener)
{
    return flattener->depth > 0 ? &flattener->open[flattener->depth - 1] : NULL;
}

static void surround(GString *out, size_t start, const char *const marks[2])
{
    g_string_insert(out, (gssize)start, marks[0] ? marks[0] : "");
    g_string_append(out, marks[1] ? marks[1] : "");
}

static bool is_simple(const char *text)
{
    for (const char *at = text; *at; at = g_utf8_next_char(at))
        if (at - text > LONGEST_SIMPLE || !(g_unichar_isalnum(g_utf8_get_char(at)) || *at == '.'))
            return false;
    return true;
}

static void cut_preamble(GString *out, size_t start)
{
    static const char begin[] = "\\begin{document}";
    const char *end = strstr(out->str + start, "\\end{document}");
    g_string_truncate(out, end ? (size_t)(end - out->str) : out->len);
    const char *body = strstr(out->str + start, begin);
    if (body)
        g_string_erase(out, (gssize)start, body + strlen(begin) - (out->str + start));
}

/* Moves the end of the output, from `start` on, to `to`. */
static void move_back(GString *out, size_t start, size_t to)
{
    g_autofree char *moved = g_strdup(out->str + start);
    g_string_insert(g_string_truncate(out, start), (gssize)to, moved);
}

static void place_script(GString *out, OpenNode *parent, const OpenNode *child)
{
    static const char *const marks[2][2] = {SUP, SUB};
    if (!parent->front && g_str_has_suffix(child->name, "mprescripts")) {
        parent->front = parent->start + 1;
        parent->children = 0;
    } else if (parent->children > 0 && out->len > child->start) {
        surround(out, child->start, marks[parent->children % 2]);
        /* Only the first pair is moved, which keeps the work linear. */
        if (parent->front && parent->children <= 2) {
            size_t length = out->len - child->start;
            move_back(out, child->start, parent->front - 1);
            parent->front += length;
        }
    }
}

static void place_rendering(GString *out, OpenNode *choice, const OpenNode *child)
{
    bool has_tex = choice->tex[1] > choice->tex[0];
    if (child->layout->kind == NODE_TEX && (choice->has_math || has_tex)) {
        g_string_truncate(out, child->start);
    } else if (child->layout->kind == NODE_TEX) {
        choice->tex[0] = child->start;
        choice->tex[1] = out->len;
    } else if (child->layout->kind == NODE_MATH && out->len > child->start) {
        g_string_erase(out, (gssize)choice->tex[0], (gssize)(choice->tex[1] - choice->tex[0]));
        choice->tex[1] = choice->tex[0];
        choice->has_math = true;
    }
}

static void place_child(GString *out, OpenNode *parent, const OpenNode *child)
{
    NodeKind kind = parent->layout->kind;
    if (kind == NODE_FRACTION && !is_simple(out->str + child->start))
        surround(out, child->start, (const char *[]){"(", ")"});
    if (kind == NODE_SCRIPTS)
        place_script(out, parent, child);
    else if (kind == NODE_CHOICE)
        place_rendering(out, parent, child);
    else
        surround(out, child->start, parent->layout->children[MIN(parent->children, MOST_PLACES - 1)]);
    if (kind == NODE_ROOT && parent->children == 1)
        move_back(out, child->start, parent->start);
    else if (parent->in_math && parent->children > 0 && child->start < out->len && kind != NODE_SCRIPTS)
        part_from_digit(out, child->start);
    parent->children++;
}

static void close_innermost(Flattener *flattener)
{
    GString *out = flattener->out;
    const OpenNode *node = &flattener->open[--flattener->depth];
    if (node->layout->kind == NODE_UNSEEN)
        g_string_truncate(out, node->start);
    if (node->layout->kind == NODE_TEX)
        cut_preamble(out, node->start);
    surround(out, node->start, node->layout->around);
    if (node->layout->kind == NODE_MATH)
        part_from_digit(out, node->start);
    if (innermost(flattener))
        place_child(out, innermost(flattener), node);
    if (node->layout->kind == NODE_MATH || node->layout->kind == NODE_CHOICE)
        flattener->math_end = out->len;
}

static void take_text(Flattener *flattener, const char *text, size_t length)
{
    const OpenNode *node = innermost(flattener);
    bool is_trimmed = node && (node->in_math ? node->layout->kind != NODE_TEXT : node->layout->kind == NODE_CHOICE);
    size_t lead = is_trimmed ? MIN(strspn(text, BLANKS), length) : 0;
    while (is_trimmed && length > lead && strchr(BLANKS, text[length - 1]))
        length--;
    size_t start = flattener->out->len;
    g_string_append_len(flattener->out, text + lead, (gssize)(length - lead));
    if (start == flattener->math_end)
        part_from_digit(flattener->out, start);
}

static void take_end_tag(Flattener *flattener, const Tag *tag)
{
    size_t depth = flattener->depth;
    while (depth > 0 && !g_str_equal(flattener->open[depth - 1].name, tag->name))
        depth--;
    bool is_passed = depth == 0 || flattener->open[depth - 1].is_passed;
    while (depth > 0 && flattener->depth >= depth)
        close_innermost(flattener);
    if (is_passed)
        g_string_append_len(flattener->out, tag->start, tag->end - tag->start);
}

/* `last_end` is the soup's last end tag of a formula. A <math> after it is a word in brackets. */
static void take_start_tag(Flattener *flattener, const Tag *tag, const char *last_end)
{
    const OpenNode *parent = innermost(flattener);
    bool in_math = parent && parent->in_math;
    const Layout *layout = layout_of(tag, in_math);
    if (layout && layout->kind != NODE_STYLED && !in_math && (!last_end || tag->start > last_end))
        layout = NULL;
    bool is_picture = parent && parent->layout->kind == NODE_CHOICE && g_str_has_suffix(tag->name, "graphic");
    bool nests = parent && g_str_equal(parent->name, tag->name);
    if (flattener->depth == DEEPEST) {
        g_string_append_c(flattener->out, ' ');
        return;
    }
    if (!layout && !is_picture)
        g_string_append_len(flattener->out, tag->start, tag->end - tag->start);
    if (!layout && !is_picture && !nests)
        return;
    OpenNode *node = &flattener->open[flattener->depth++];
    *node = (OpenNode){layout ? layout : &other, .in_math = in_math || (layout && layout->kind == NODE_MATH),
                       .is_passed = !layout && !is_picture, .start = flattener->out->len};
    g_strlcpy(node->name, tag->name, sizeof node->name);
    if (tag->self_closing)
        close_innermost(flattener);
}

static const char *find_last_end(const char *soup)
{
    const char *last = NULL;
    Tag tag;
    for (const char *at = soup; (at = strstr(at, "</")); at += 2)
        last = tag_read(at, &tag) && layout_of(&tag, false) ? at : last;
    return last;
}

char *html_flatten_formulas(const char *soup)
{
    if (!strcasestr(soup, "math") && !strstr(soup, "-formula") && !strstr(soup, "script\"") &&
        !strcasestr(soup, "vertical-align"))
        return NULL;
    g_autofree Flattener *flattener = g_new0(Flattener, 1);
    flattener->out = g_string_sized_new(strlen(soup));
    const char *last_end = find_last_end(soup);
    for (const char *at = soup; *at;) {
        Tag tag;
        if (*at == '<' && tag_read(at, &tag)) {
            if (tag.closing)
                take_end_tag(flattener, &tag);
            else
                take_start_tag(flattener, &tag, last_end);
            at = tag.end;
            continue;
        }
        size_t length = 1 + strcspn(at + 1, "<");
        take_text(flattener, at, length);
        at += length;
    }
    while (flattener->depth > 0)
        close_innermost(flattener);
    return g_string_free(flattener->out, false);
}

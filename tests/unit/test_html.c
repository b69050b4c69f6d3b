#include "intake/html/html.h"

#include "base/text.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

static void expect(Html (*read)(Arena *, const char *), const char *soup, const char *text, const char *markup)
{
    g_autoptr(Arena) arena = arena_new();
    Html html = read(arena, soup);
    assert_non_null(html.text);
    assert_string_equal(html.text, text);
    assert_string_equal(html.markup, markup);
}

static void text_that_looks_like_markup_is_kept(G_GNUC_UNUSED void **state)
{
    expect(html_read_line, "p < 0.05 and n<30", "p < 0.05 and n<30", "p &lt; 0.05 and n&lt;30");
    expect(html_read_line, "a<b and c>d", "a<b and c>d", "a&lt;b and c&gt;d");
    expect(html_read_line, "List<String> x<y", "List<String> x<y", "List&lt;String&gt; x&lt;y");
    expect(html_read_line, "<http://example.org/>", "<http://example.org/>", "&lt;http://example.org/&gt;");
    expect(html_read_line, "AT&T &foo; &# &copy=1 &", "AT&T &foo; &# &copy=1 &",
           "AT&amp;T &amp;foo; &amp;# &amp;copy=1 &amp;");
    expect(html_read_block, "<p>p <0.05</p><!-- open", "p <0.05\n\n<!-- open", "<p>p &lt;0.05</p>&lt;!-- open");
    expect(html_read_line, "one</body></html> two", "one two", "one two");
}

static void entities_and_accents_are_decoded(G_GNUC_UNUSED void **state)
{
    expect(html_read_line, "<i>é</i> <b>&eacute;</b> &#8212;&#x41;&#146;", "é é —A’", "<i>é</i> <b>é</b> —A’");
    expect(html_read_line, "<meta charset=\"koi8-r\">é", "é", "é");
}

static void scripts_styles_and_attributes_are_dropped(G_GNUC_UNUSED void **state)
{
    expect(html_read_block, "<P onclick=\"a>b\">x<SCRIPT>if (a<b) f('</p>')</SCRIPT><style>p{}</style>y</P>", "xy",
           "<p>xy</p>");
    expect(html_read_line, "<img src=x onerror=f()>x<!-- y --><o:p></o:p>", "x", "x");
    expect(html_read_line, "<a href=\" java&#9;script:f()\">x</a>", "x", "x");
    expect(html_read_line, "<a onclick=f() href='https://example.org/?a=\"&amp;b'>x</a>", "x",
           "<a href=\"https://example.org/?a=&quot;&amp;b\">x</a>");
    expect(html_read_line, "<b>&#x338; x</b>", "\u0338 x", "<b>&#x338; x</b>");
}

static void tags_are_balanced_and_blocks_part_words(G_GNUC_UNUSED void **state)
{
    expect(html_read_block, "<p>One\nline.<p>H<sub>2</sub>O<BR>and <em>more", "One line.\n\nH₂O\nand more",
           "<p>One line.</p><p>H<sub>2</sub>O<br>and <em>more</em></p>");
    expect(html_read_block, "<ul><li>a<li>b</ul>", "a\nb", "<ul><li>a</li><li>b</li></ul>");
    expect(html_read_block, "<div>a</div><div>b</div>", "a\nb", "a<br>b");
    expect(html_read_block, "<p>Plain.</p>", "Plain.", "<p>Plain.</p>");
    expect(html_read_block, "a & b\n\nc", "a & b\n\nc", "a &amp; b\n\nc");
    expect(html_read_line, "<p>a</p><p>b<br/>c</p>", "a b c", "a b c");
}

/* A comment sends any soup through the parser. */
static void tidy_markup_reads_the_same_without_the_parser(G_GNUC_UNUSED void **state)
{
    static const char *const pieces[] = {"<p>", "</p>", "<em>", "</em>", "<sub>", "</sub>", "word", " é > ", "\n"};
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int round = 0; round < 5000; round++) {
        g_autoptr(Arena) arena = arena_new();
        g_autoptr(GString) soup = g_string_new(NULL);
        for (int count = g_rand_int_range(random, 1, 7); count > 0; count--)
            g_string_append(soup, pieces[g_rand_int_range(random, 0, G_N_ELEMENTS(pieces))]);
        g_strstrip(soup->str);
        Html parsed = html_read_block(arena, arena_printf(arena, "%s<!-- -->", soup->str));
        if (parsed.text)
            expect(html_read_block, soup->str, parsed.text, parsed.markup);
    }
}

static void a_word_in_angle_brackets_is_no_tag(G_GNUC_UNUSED void **state)
{
    static const char *const titles[] = {
        "The <Body> politic",     "A plain <img> tag",          "The <b> element",
        "Why <script> blocks",    "Set<Label> types",           "a<b>c",
        "If a<b for n=3, or c>d", "<urn:isbn:123> and <Title>",
    };
    g_autoptr(Arena) arena = arena_new();
    for (size_t i = 0; i < G_N_ELEMENTS(titles); i++)
        assert_string_equal(html_read_line(arena, titles[i]).text, titles[i]);
    expect(html_read_block, "<p><Body> and <i>soul</i></p>", "<Body> and soul", "<p>&lt;Body&gt; and <i>soul</i></p>");
    assert_string_equal(html_read_line(arena, "<i>Salix alba<i> in spring").text, "Salix alba in spring");
    assert_string_equal(html_read_line(arena, "<html><body>One <table> <tr> <td> two").text, "One two");
    assert_string_equal(html_read_line(arena, "<style face=\"italic\">Sets {a}</style>").text, "Sets {a}");
    assert_string_equal(html_read_line(arena, "The <Title> of List<B>, <b>or</b><title>Aim</title>").text,
                        "The <Title> of List<B>, or Aim");
    assert_string_equal(html_read_line(arena, "In <source>Nature</source>, <term>gene</term>s").text,
                        "In Nature, genes");
}

static void jats_parts_the_text_as_html_does(G_GNUC_UNUSED void **state)
{
    expect(html_read_block,
           "<jats:sec><jats:title>Aim</jats:title><jats:p>H<jats:sub>2</jats:sub>O</jats:p></jats:sec>", "Aim\n\nH₂O",
           "<p>Aim</p><p>H<sub>2</sub>O</p>");
    expect(html_read_block, "<list><list-item>a</list-item><list-item><italic>b</italic></list-item></list>", "a\nb",
           "<ul><li>a</li><li><i>b</i></li></ul>");
    expect(html_read_line, "<aim>a</aim><method>b</method> <mml:mi>x</mml:mi><mml:mn>2</mml:mn>", "a b x2", "a b x2");
    expect(html_read_block, "<p>a<o:p></o:p> <st1:address>b</st1:address></p>", "a b", "<p>a b</p>");
}

static void a_note_spells_out_its_addresses(G_GNUC_UNUSED void **state)
{
    static const char *const notes[][2] = {
        {"See <a href='https://example.org/a?b&amp;c'>this</a>.", "See this (https://example.org/a?b&c)."},
        {"<a href=https://example.org/a/>one </a>two", "one (https://example.org/a/) two"},
        {"<a href=\"https://example.org/\">example.org</a>", "example.org"},
        {"<a href=\"https://example.org/l\"><img src=\"badge.png\"></a>", "https://example.org/l"},
        {"Talk:<iframe allowfullscreen src=\"//example.org/v\"></iframe>End", "Talk: //example.org/v End"},
        {"<video><source src=\"a.mp4\"><source src=\"a.ogg\"></video>", "a.mp4 a.ogg"},
        {"<ext-link xlink:href=\"www.example.org\">Data</ext-link>", "Data (www.example.org)"},
        {"<object><param name=movie value='https://example.org/v'><embed src='https://example.org/v'></object>",
         "https://example.org/v"},
        {"<script src='https://example.org/e.js'></script><a href='/manuscript:1'>ms</a>",
         "https://example.org/e.js ms (/manuscript:1)"},
        {"<a href=\"#top\">Up</a> <a href=\"javascript:f()\">Go</a>", "Up Go"},
    };
    g_autoptr(Arena) arena = arena_new();
    for (size_t i = 0; i < G_N_ELEMENTS(notes); i++)
        assert_string_equal(html_read_note(arena, notes[i][0]), notes[i][1]);
    Html html = html_read_block(arena, "<a href=\"http://a.example\">a</a><img src=\"http://b.example\">");
    assert_string_equal(html.address_not_in_text, "http://a.example");
    assert_string_equal(html.address_not_in_markup, "http://b.example");
}

/* A soup, and beside it the words that a reader would see, with a space wherever two must stay apart. */
typedef struct {
    GRand *random;
    GString *soup;
    GString *seen;
} Cook;

#define PICK(cook, list) ((list)[g_rand_int_range((cook)->random, 0, G_N_ELEMENTS(list))])

static void add_prose(Cook *cook)
{
    static const char *const words[][2] = {
        {"willow"},
        {"Rhône"},
        {"河川"},
        {"1873"},
        {" p < 0.05 "},
        {" n<30 "},
        {" AT&T "},
        {" R&D; "},
        {" x > y "},
        {" <Body> "},
        {" <img> "},
        {" <script> "},
        {" List<String> "},
        {" f<g and h>k "},
        {" <doi:10.1/x> "},
        {" <5 years> "},
        {"&eacute;", "é"},
        {"&#x41;", "A"},
        {"&#156;", "œ"},
        {"&lt;p&gt;", "<p>"},
        {"<!-- no -->", ""},
        {" "},
        {"\n", " "},
    };
    const char *const *word = PICK(cook, words);
    g_string_append(cook->soup, word[0]);
    g_string_append(cook->seen, word[1] ? word[1] : word[0]);
}

// NOLINTNEXTLINE(misc-no-recursion): `depth` falls
static void add_content(Cook *cook, int depth)
{
    static const char *const inline_names[] = {"i", "EM", "small", "span", "a", "jats:italic", "sc", "font"};
    static const char *const block_names[] = {
        "p",  "div",    "li",       "ul",         "h2",    "td",        "blockquote",     "figcaption",
        "dd", "jats:p", "jats:sec", "jats:title", "title", "list-item", "jats:list-item", "para",
    };
    static const char *const breaks[] = {"<br>", "<BR />", "<hr>", "<p>", "<li>", "</p>", "</div>", "<break/>"};
    static const char *const attributes[] = {"", "", " class=\"a > b\"", " id=x1"};
    for (int count = g_rand_int_range(cook->random, 1, 5); count > 0; count--) {
        int choice = depth > 0 ? g_rand_int_range(cook->random, 0, 6) : 0;
        const char *gap = choice > 3 ? " " : "";
        g_string_append(cook->seen, gap);
        if (choice < 3) {
            add_prose(cook);
        } else if (choice == 5) {
            g_string_append(cook->soup, PICK(cook, breaks));
        } else {
            const char *name = choice == 3 ? PICK(cook, inline_names) : PICK(cook, block_names);
            g_string_append_printf(cook->soup, "<%s%s>", name, PICK(cook, attributes));
            add_content(cook, depth - 1);
            g_string_append_printf(cook->soup, "</%s>", name);
        }
        g_string_append(cook->seen, gap);
    }
}

/* The text may have more spaces than `seen`, where the parser ends a block early, but differs in nothing else. */
static bool shows(const char *text, const char *seen)
{
    text = text ? text : "";
    for (seen = seen ? seen : ""; *seen; seen++, text++) {
        text += *seen != ' ' && *text == ' ';
        if (*text != *seen)
            return false;
    }
    return *text == '\0';
}

static void no_letter_is_lost_and_blocks_stay_apart(G_GNUC_UNUSED void **state)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(15);
    for (int round = 0; round < 10000; round++) {
        g_autoptr(Arena) arena = arena_new();
        g_autoptr(GString) soup = g_string_new(NULL);
        g_autoptr(GString) seen = g_string_new(NULL);
        add_content(&(Cook){random, soup, seen}, 3);
        Html block = html_read_block(arena, soup->str);
        const char *texts[] = {html_read_line(arena, soup->str).text, block.text, html_read_note(arena, soup->str),
                               html_read_block(arena, block.markup).text};
        for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
            if (!shows(text_line(arena, texts[i]), text_line(arena, seen->str)))
                fail_msg("Reading %zu of %s gave %s", i, soup->str, texts[i]);
    }
}

static void scripts_and_formulas_keep_their_meaning(G_GNUC_UNUSED void **state)
{
    static const char *const lines[][2] = {
        {"10<sup>6</sup> of CO <sub>2</sub> at 10<SUP>&minus;3</SUP> m<sup>2</sup>", "10⁶ of CO₂ at 10⁻³ m²"},
        {"10<sup>2.5</sup>, x<sup>q</sup>, T<sub>eff</sub>, V<sub>max</sub>", "10^(2.5), x^q, T_(eff), Vₘₐₓ"},
        {"e<sup>x<sup>2</sup></sup> 2<sup><i>n</i></sup>", "e^(x²) 2ⁿ"},
        {"19<sup>th</sup>, XIX<sup>e</sup>, M<sup>me</sup>, Java<sup>®</sup>", "19th, XIXe, Mme, Java®"},
        {"10<span style='vertical-align: super'>4</span> <style face=\"subscript\">2</style>", "10⁴₂"},
        {"<math><mn>1</mn><mfrac><mn>1</mn><mn>2</mn></mfrac></math> cups", "1 1/2 cups"},
        {"<math><mfrac><mrow><mi>a</mi> <mo>+</mo> <mn>1</mn></mrow><mn>2</mn></mfrac></math>", "(a+1)/2"},
        {"<m:math><m:mroot><m:mn>8</m:mn><m:mn>3</m:mn></m:mroot></m:math>", "³√(8)"},
        {"<math><msubsup><mi>x</mi><mn>1</mn><mn>2</mn></msubsup></math>", "x₁²"},
        {"<math><mmultiscripts><mi>C</mi><mprescripts/><none/><mn>14</mn></mmultiscripts></math>", "¹⁴C"},
        {"<math><semantics><mi>x</mi><annotation>\\chi</annotation></semantics></math>", "x"},
        {"A <inline-formula><alternatives><tex-math>\\documentclass{a}\\begin{document}$x^2$\\end{document}</tex-math>"
         "<math><msup><mi>x</mi><mn>2</mn></msup></math><inline-graphic "
         "href='a.gif'/></alternatives></inline-formula>.",
         "A x²."},
        {"<tex-math>\\usepackage{b}\\begin{document}$x^2$\\end{document}</tex-math>", "$x^2$"},
        {"The <math> element, and <i>math</i>", "The <math> element, and math"},
    };
    g_autoptr(Arena) arena = arena_new();
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++)
        assert_string_equal(html_read_line(arena, lines[i][0]).text, lines[i][1]);
}

/* The text's numbers, each with "^" or "_" if it is raised or lowered. */
static char *numbers_in(const char *text)
{
    static const char *const digits[] = {"0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"};
    GString *numbers = g_string_new(NULL);
    size_t latest = G_N_ELEMENTS(digits);
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        size_t kind = 0;
        const char *found = NULL;
        while (kind < G_N_ELEMENTS(digits) && !(found = g_utf8_strchr(digits[kind], -1, g_utf8_get_char(at))))
            kind++;
        if (found && kind != latest)
            g_string_append(numbers, kind == 0 ? " " : kind == 1 ? " ^" : " _");
        if (found)
            g_string_append_c(numbers, (char)('0' + g_utf8_pointer_to_offset(digits[kind], found)));
        latest = kind;
    }
    return g_string_free(numbers, false);
}

static void no_number_changes_its_value(G_GNUC_UNUSED void **state)
{
    /* Markup with the numbers A and B, and how a reader sees those. */
    static const char *const shapes[][2] = {
        {"A<sup>B</sup>", " A ^B"},
        {"A<jats:sub>B</jats:sub>", " A _B"},
        {"<sup>A</sup>B", " ^A B"},
        {"A<sup><i>B</i></sup>", " A ^B"},
        {"A<sup><xref>B</xref></sup>", " A ^B"},
        {"x<inf>A</inf><superscript>B</superscript>", " _A ^B"},
        {"A<span style=\"vertical-align:sub\"><span>B</span></span>", " A _B"},
        {"A<b>B</b>", " AB"},
        {"A<xref>B</xref>", " A B"},
        {"<del>A</del><ins>B</ins>", " A B"},
        {"<td>A</td><td>B</td>", " A B"},
        {"A<br>B", " A B"},
        {"A<math><mn>B</mn></math>", " A B"},
        {"<math><mn>A</mn></math>B", " A B"},
        {"<math><mn>A</mn>\n<mn>B</mn></math>", " A B"},
        {"<math><mfrac><mn>A</mn><mn>B</mn></mfrac></math>", " A B"},
        {"<math><mn>A</mn><msqrt><mn>B</mn></msqrt></math>", " A B"},
        {"<mml:math><mml:msup><mml:mn>A</mml:mn><mml:mrow><mml:mn>B</mml:mn></mml:mrow></mml:msup></mml:math>",
         " A ^B"},
        {"<math><mfenced><mn>A</mn><mn>B</mn></mfenced></math>", " A B"},
        {"<math><semantics><mn>A</mn><annotation>B</annotation></semantics></math>", " A"},
        {"<alternatives><math><mn>A</mn></math><tex-math>B</tex-math></alternatives>", " A"},
    };
    static const char *const holders[][2] = {{"", ""}, {"<p>", "</p>"}, {"<em>", "</em>"}, {"<!-- -->", ""}};
    g_autoptr(GRand) random = g_rand_new_with_seed(32);
    for (int round = 0; round < 3000; round++) {
        g_autoptr(Arena) arena = arena_new();
        g_autoptr(GString) soup = g_string_new(NULL);
        g_autoptr(GString) seen = g_string_new(NULL);
        Cook cook = {random, soup, seen};
        for (int count = g_rand_int_range(random, 1, 4); count > 0; count--) {
            const char *const *shape = PICK(&cook, shapes);
            const char *const *holder = PICK(&cook, holders);
            g_string_append_printf(soup, "%sof %s %s", holder[0], shape[0], holder[1]);
            g_string_append(seen, shape[1]);
            for (const char *const *name = (const char *[]){"A", "B", NULL}; *name; name++) {
                const char *number = arena_printf(arena, "%d", g_rand_int_range(random, 0, 2000));
                g_string_replace(soup, *name, number, 0);
                g_string_replace(seen, *name, number, 0);
            }
        }
        const char *texts[] = {html_read_line(arena, soup->str).text, html_read_block(arena, soup->str).text,
                               html_read_note(arena, soup->str)};
        for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
            if (!g_str_equal(arena_take(arena, numbers_in(texts[i])), seen->str))
                fail_msg("Reading %zu of %s gave %s", i, soup->str, texts[i]);
    }
}

static void markup_without_words_is_nothing(G_GNUC_UNUSED void **state)
{
    g_autoptr(Arena) arena = arena_new();
    assert_null(html_read_block(arena, "<p>&nbsp;</p>").markup);
    assert_null(html_read_block(arena, "<p></p>").text);
    assert_null(html_read_line(arena, NULL).text);
}

static void endless_nesting_keeps_its_words(G_GNUC_UNUSED void **state)
{
    g_autoptr(GString) soup = g_string_new("first<i>");
    for (int i = 0; i < 5000; i++)
        g_string_append(soup, "<b></i>");
    g_string_append(soup, "last");
    expect(html_read_block, soup->str, "first last", "first last");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_that_looks_like_markup_is_kept),
        cmocka_unit_test(entities_and_accents_are_decoded),
        cmocka_unit_test(scripts_styles_and_attributes_are_dropped),
        cmocka_unit_test(tags_are_balanced_and_blocks_part_words),
        cmocka_unit_test(tidy_markup_reads_the_same_without_the_parser),
        cmocka_unit_test(a_word_in_angle_brackets_is_no_tag),
        cmocka_unit_test(jats_parts_the_text_as_html_does),
        cmocka_unit_test(a_note_spells_out_its_addresses),
        cmocka_unit_test(no_letter_is_lost_and_blocks_stay_apart),
        cmocka_unit_test(scripts_and_formulas_keep_their_meaning),
        cmocka_unit_test(no_number_changes_its_value),
        cmocka_unit_test(markup_without_words_is_nothing),
        cmocka_unit_test(endless_nesting_keeps_its_words),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "intake/html/html.h"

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
    expect(html_read_block, "<p>One\nline.<p>H<sub>2</sub>O<BR>and <em>more", "One line.\n\nH2O\nand more",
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

static void markup_without_words_is_nothing(G_GNUC_UNUSED void **state)
{
    g_autoptr(Arena) arena = arena_new();
    assert_null(html_read_block(arena, "<p>&nbsp;</p>").markup);
    assert_null(html_read_block(arena, "<p></p>").text);
    assert_null(html_read_line(arena, NULL).text);
}

static void endless_nesting_keeps_its_words(G_GNUC_UNUSED void **state)
{
    g_autoptr(GString) soup = g_string_new("first");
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
        cmocka_unit_test(markup_without_words_is_nothing),
        cmocka_unit_test(endless_nesting_keeps_its_words),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

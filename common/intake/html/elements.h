/* The elements of HTML, and of JATS and its kin, that the cleaner tells apart. */
#pragma once

#include "intake/text/scripts.h"

#include <stdbool.h>

/* How people write an element, which says whether a tag that is never closed is markup or a word in brackets. */
typedef enum {
    CLOSED,         /* "The <table> element" is text */
    OFTEN_UNCLOSED, /* "<i>Salix alba" is markup */
    NEVER_A_WORD,   /* "one <br> two" is markup too */
} Habit;

typedef struct {
    const char *name;
    const char *kept_as; /* NULL: its tags go and its text stays */
    const char *gap;     /* what stands for its edges in plain text; NULL for an inline element */
    Habit habit;
    Script script;
    bool parts_numbers; /* digits on both sides of its edges are two numbers */
} HtmlElement;

/* By a name in lower case, with any prefix: "jats:list-item" gives that of "li". NULL for one that is not listed. */
const HtmlElement *html_element_find(const char *name);

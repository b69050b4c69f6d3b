/* Readers of one kind of a product's values each. */
#pragma once

#include "loaders/books/formats/feed/product.h"

void read_languages(const Product *product, Element *element, Part *part);

/* The expression whose languages a part has: its own, or else its book's. */
const Expression *languages_for(const Product *product, const Part *part);

/* What a text is kept under if it names its language, else NULL. */
const char *text_language(const Product *product, Element *text, const Expression *expression);

/* With their subtitles. */
void read_titles(const Product *product, Element *element, const Part *part);
void read_abstracts(const Product *product, Element *element, const Part *part);

/* As markup, or NULL. */
const char *read_contents(const Product *product);

/* What the element of a title spells, or NULL. */
const char *read_title(const Product *product, Element *title);

void read_contributors(const Product *product, Element *element, Work *work);
void read_subjects(const Product *product, Work *work);

/* Its originals, and the links of its first format. */
void read_relations(const Product *product);

/* The product's date in `field`, as precise as it is given; or NULL. */
const char *read_date(const Product *product, MapField field);

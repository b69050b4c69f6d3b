/* Formulas in tag soup, as soup that the cleaner can read without changing a number. */
#pragma once

/* Writes MathML on a line, with <sup> and <sub>; keeps one of a formula's several renderings, and TeX without its
 * preamble; and makes <sup> and <sub> of styles that mean them. The caller frees the result. NULL if the soup has none
 * of these. */
char *html_flatten_formulas(const char *soup);

/* The article with which a title begins, and which does not count in sorting. */
#pragma once

/* Where the title goes on after an article of its language, and any marks around that; or the title itself. */
const char *title_after_article(const char *title, const char *language);

/* Years of other calendars, which imprints give beside the Gregorian ones: "1370 [1991]", "1410 H. = 1989". */
#pragma once

/* Writes blanks over such years in a date that is in lower-case ASCII. */
void calendars_blank_others(char *text);

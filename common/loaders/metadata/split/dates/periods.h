/* Dates as cataloguers write them: "[188-?]", "1918-19", "mai 1873", "1957 [i.e. 1958]". */
#pragma once

#include <stdbool.h>

/* From one day to another, each as the number YYYYMMDD. Zeroed, it is no period. */
typedef struct {
    int first;
    int last;
} Period;

/* Settles "1901-05", which can be read both ways. */
typedef enum {
    DATES_OF_IMPRINT, /* 1901 to 1905 */
    DATES_OF_ISO_8601 /* May 1901 */
} DateHabit;

/* The period that `text` spans; no period if it has no date, or an impossible one. */
Period period_read(const char *text, DateHabit habit);

/* The shortest period that holds both. */
Period period_join(Period a, Period b);

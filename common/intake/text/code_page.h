/* The two encodings in which spreadsheets of Western languages save text that is not Unicode. */
#pragma once

#include "intake/input.h"

typedef struct {
    const char *name;
    gunichar upper_half[128]; /* 0 for a byte that is unassigned */
} CodePage;

CodePage code_page_windows_1252(void);

/* Mac Roman if the file's words look better in it, and otherwise Windows-1252. */
bool code_page_guess(const Input *input, CodePage *page, GError **error);

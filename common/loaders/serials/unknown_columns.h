/* A reload empties what its row leaves empty. But a value in a column that was not understood may be meant for a field,
 * which is then not empty at all. */
#pragma once

#include "loaders/serials/linking.h"

/* If the row has such a value, gives back to the refilled expression and its work what they had `before` in each field
 * that the row leaves empty. A warning names those fields. */
void keep_what_was_not_read(const SerialBatch *batch, const SerialRow *row, Expression *expression,
                            const Work *work_before, const Expression *before);

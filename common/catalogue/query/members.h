/* The records that a bepress journal, issue or other holder shows as its components, read a page at a time. */
#pragma once

#include "catalogue/query/query.h"
#include "catalogue/record/view.h"

/* The columns of find_relatives.sql. */
enum {
    RELATIVE_ID,
    RELATIVE_PARENT_ID,
    RELATIVE_IS_MEMBER,
};

/* Visits the view of each member among `relatives`, from depth 1 for those that belong to `root_id` itself. */
bool query_each_member(const Query *query, const Rows *relatives, gint64 root_id, PartVisitor visit, void *data,
                       GError **error);

/* The catalogue, as the public see it. */
#include "base/values/iso_codes.h"
#include "catalogue/query/changes.h"
#include "catalogue/query/listing/listing.h"
#include "catalogue/query/listing/terms.h"
#include "catalogue/query/show.h"
#include "http/api/paging.h"
#include "http/api/routes/routes.h"

static bool read_language(const Target *target, RecordFilter *filter, GError **error)
{
    const char *text = target_value(target, "language");
    const Language *language = text ? language_find(text) : NULL;
    filter->language = language ? language->code : NULL;
    return language || !text ||
           error_set(error, ERROR_USAGE, "language takes an ISO 639 code, such as fr or fre; not \"%s\"", text);
}

static bool find_parent(Call *call, RecordFilter *filter, GError **error)
{
    const char *name = target_value(&call->target, "parent");
    Found parent = {0};
    if (name && !query_find(call->query, call->arena, name, false, &parent, error))
        return false;
    filter->parent_id = parent.work_id;
    return !name || parent.work_id != 0 ||
           error_set(error, ERROR_NOT_FOUND, "\"%s\" is a %s, to which no record belongs", name, parent.kind);
}

static json_t *read_listing(Call *call, const void *filter, Page *page, GError **error)
{
    return query_listing(call->query, target_value(&call->target, "q"), filter, call->arena, page, error);
}

Reply answer_records(Call *call, GError **error)
{
    const Target *target = &call->target;
    RecordFilter filter = {.type = target_value(target, "type"), .term = target_value(target, "term")};
    Page page;
    if (!read_language(target, &filter, error) || !target_since(target, call->arena, &filter.since, error) ||
        !paging_read(target, call->arena, &page, error) || !call_begin_query(call, AUDIENCE_PUBLIC, error) ||
        !find_parent(call, &filter, error))
        return NO_REPLY;
    return paging_reply(call, read_listing, &filter, page, error);
}

static bool find_record(Call *call, Found *found, GError **error)
{
    return call_begin_query(call, AUDIENCE_PUBLIC, error) &&
           query_find(call->query, call->arena, call_id(call), false, found, error);
}

static bool add_piece(const char *piece, void *text, G_GNUC_UNUSED GError **error)
{
    spill_append_piece(text, piece);
    return true;
}

Reply answer_record(Call *call, GError **error)
{
    Found found = {0};
    g_autoptr(Spill) text = spill_new();
    if (!find_record(call, &found, error) || !query_show_in_pieces(call->query, &found, add_piece, text, error))
        return NO_REPLY;
    return reply_json_text(g_steal_pointer(&text));
}

static json_t *read_changes(Call *call, const void *found, Page *page, GError **error)
{
    return query_changes(call->query, found, page, error);
}

Reply answer_history(Call *call, GError **error)
{
    Found found = {0};
    Page page;
    if (!paging_read(&call->target, call->arena, &page, error) || !find_record(call, &found, error))
        return NO_REPLY;
    return paging_reply(call, read_changes, &found, page, error);
}

static json_t *read_terms(Call *call, G_GNUC_UNUSED const void *nothing, Page *page, GError **error)
{
    const Target *target = &call->target;
    return query_terms(call->query, target_value(target, "scheme"), target_value(target, "q"), call->arena, page,
                       error);
}

Reply answer_terms(Call *call, GError **error)
{
    Page page;
    if (!paging_read(&call->target, call->arena, &page, error) || !call_begin_query(call, AUDIENCE_PUBLIC, error))
        return NO_REPLY;
    return paging_reply(call, read_terms, NULL, page, error);
}

/* The API's addresses, and the functions that answer them. config/schemas/openapi.yaml describes each. */
#pragma once

#include "http/api/call.h"

/* Answers a GET that has been let in. */
Reply routes_answer(Call *call, const char *address);

/* tickets.c */
Reply answer_tickets(Call *call, GError **error);
Reply answer_ticket(Call *call, GError **error);
Reply answer_ticket_list(Call *call, GError **error); /* the one that its route ends with */
Reply answer_staged(Call *call, GError **error);
Reply answer_staged_record(Call *call, GError **error);
Reply answer_summary(Call *call, GError **error);

/* records.c */
Reply answer_records(Call *call, GError **error);
Reply answer_record(Call *call, GError **error);
Reply answer_history(Call *call, GError **error);
Reply answer_terms(Call *call, GError **error);

/* files.c */
Reply answer_file(Call *call, GError **error);

/* exports.c */
Reply answer_export(Call *call, GError **error);

/* built_in.c */
Reply answer_openapi(Call *call, GError **error);
Reply answer_page(Call *call, GError **error);

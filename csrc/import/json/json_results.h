// The layout of export_json: {"sql": "…", "results": [{"columns": […], "rows": […]}]}.
#ifndef IMPEXP_IMPORT_JSON_JSON_RESULTS_H
#define IMPEXP_IMPORT_JSON_JSON_RESULTS_H

#include "json_state.h"

// Moves past {"sql":"…","results":[ if the object at the cursor starts so and its first result
// starts with "columns". Otherwise it is an object like any other, and the cursor stays.
bool json_enter_results(json_cursor *c, json_place *next);

// Reads one member of a result, or only the start of its rows. Sets where that leaves us.
bool json_read_result_member(json_reader *j, json_cursor *c, json_place *next);

bool json_read_result_row(json_reader *j, json_cursor *c, value *header);

#endif

// Decides where the rows lie, before any is read.
#ifndef IMPEXP_IMPORT_JSON_JSON_PLAN_H
#define IMPEXP_IMPORT_JSON_JSON_PLAN_H

#include "json_state.h"

// Fills in the plan, and leaves the source at its start.
bool json_plan_make(json_reader *j);

// Fails because the option item names nothing, and says what it could name.
void json_plan_refuse_path(json_reader *j);

void json_plan_report(const json_reader *j);

#endif

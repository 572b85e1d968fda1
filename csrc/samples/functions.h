// The SQL side of samples/. A function's module_variant is its path_style or its statistic.
#ifndef IMPEXP_SAMPLES_FUNCTIONS_H
#define IMPEXP_SAMPLES_FUNCTIONS_H

#include "../sql/module.h"
#include "samples.h"

// path_functions.c
void path_from_blob(sqlite3_context *context, int argc, sqlite3_value **argv);
void path_step(sqlite3_context *context, int argc, sqlite3_value **argv);
void path_finish(sqlite3_context *context);

// sample_functions.c
void samples_statistic(sqlite3_context *context, int argc, sqlite3_value **argv);
void samples_pack_step(sqlite3_context *context, int argc, sqlite3_value **argv);
void samples_pack_finish(sqlite3_context *context);
void subblob(sqlite3_context *context, int argc, sqlite3_value **argv);
void rownumber(sqlite3_context *context, int argc, sqlite3_value **argv);

// Reads the arguments (data[, type]). Raises an error and returns false if it cannot.
bool samples_from_arguments(sqlite3_context *context, int argc, sqlite3_value **argv, samples *s);

// samples_table.c: the table-valued function samples(data, type).
extern const sqlite3_module samples_module;

// xy_table.c: the virtual table blobtoxy. Its client data is the `connection`.
extern const sqlite3_module xy_module;

#endif

// The frame around a SQL function that reads or writes files.
#ifndef IMPEXP_CONNECTION_FILE_FUNCTION_H
#define IMPEXP_CONNECTION_FILE_FUNCTION_H

#include "../base/task.h"
#include "../sql/module.h"

// Starts a task on the function's connection. Raises an error and returns false if that is not
// allowed.
bool file_function_begin(sqlite3_context *context, task *t);

// Keeps the outcome for impexp_error() and frees the task. With `raises`, a failure becomes a SQL
// error.
void file_function_end(sqlite3_context *context, task *t, bool raises);

// An argument as text in the task's arena; NULL if it is NULL or absent.
const char *file_function_text(task *t, int argc, sqlite3_value **argv, int index);

#endif

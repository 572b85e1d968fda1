// What the C tests share: a scratch folder, connections, jobs, and exact pictures of a database.
#ifndef TEST_HARNESS_H
#define TEST_HARNESS_H

#include "sizes.h"

#include "../../../csrc/job/job.h"
#include "../../../csrc/sql/query.h"
#include "check.h"

// Makes a new folder the current one, also for SQLite's temporary files. It goes at exit.
const char *enter_scratch(void);
void empty_scratch(void);

void write_file(const char *path, const void *bytes, size_t size);
void write_gzip_file(const char *path, const buffer *plain);
// False if there is no such file.
bool read_file(const char *path, buffer *into);
bool same_bytes(const buffer *a, const buffer *b);

int sqlite3_extension_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

// With the extension loaded.
sqlite3 *open_database(const char *path);
// The extras take longer to register than a small job takes to run.
sqlite3 *open_without_extras(const char *path);
// Fails if a statement is left over.
void close_database(sqlite3 *db);
void run_sql(sqlite3 *db, const char *sql);
int64_t select_integer(sqlite3 *db, const char *sql);

// Runs statements, and adds each value with its storage class. Returns SQLite's result code.
int picture_rows(sqlite3 *db, const char *sql, buffer *into);
// Adds the header, the schema and the rows of every ordinary table, in every schema.
void picture_database(sqlite3 *db, buffer *into);

// One option of a job, as lib/ passes it: text, or else a number.
typedef struct setting {
  const char *name, *text;
  int64_t number; // Beside text, its size if it holds NULs.
} setting;
#define TEXT(name, text)                                                                           \
  { name, text, 0 }
#define NUMBER(name, number)                                                                       \
  { name, NULL, number }
#define BYTES(name, literal)                                                                       \
  { name, literal, sizeof literal - 1 }
#define SETTINGS(...) ((const setting[]){__VA_ARGS__, {0}})

// Adds settings up to one without a name. False without memory.
bool add_settings(job *j, const setting *settings);
// NULL without memory.
job *new_job(const setting *settings);

// Runs one step, and returns the statement's result code.
int step_job(sqlite3 *db, job *j);

// Runs a job to its end as lib/ does, and releases it. What it streams is added to `streamed`.
typedef struct outcome {
  struct failure failure;
  int64_t rows;
  char warnings[512]; // The first codes, each with its line.
} outcome;
outcome finish_job(sqlite3 *db, job *j, buffer *streamed);

#endif

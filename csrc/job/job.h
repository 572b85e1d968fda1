// A typed call, handed from the addon to the extension by number. Any thread may call these.
#ifndef IMPEXP_JOB_JOB_H
#define IMPEXP_JOB_JOB_H

#include "../export/exporter.h"
#include "../import/report.h"
#include "../import/script/script.h"
#include "request.h"
#include "tables.h"

typedef enum job_state {
  JOB_READY,
  JOB_RUNNING,
  JOB_PAUSED, // An export with more to come. It holds statements on its connection.
  JOB_STAGED, // It has a temporary file that the caller fills; one more step commits it.
  JOB_DONE,
} job_state;

typedef struct job {
  int64_t id;
  struct options options;
  job_request request; // Read from the options at the first step.
  // While the job is running these are its thread's alone, but for the task's shared counters.
  struct task task;
  struct exporter exporter;
  table_series series;
  script_errands errands;
  import_report report;
  int64_t next_pulse;
  void (*listener)(void *context); // See job_tick.
  void *listener_context;

  // Behind the registry's lock.
  job_state state;
  bool is_released, is_orphaned;
  int64_t steps;
  void (*pulse)(void *context);
  void *pulse_context;
  struct job *next;
} job;

// `id` should be random, so that other SQL on the connection cannot name the job.
job *job_create(int64_t id);

job_state job_get_state(job *j);
int64_t job_count_steps(job *j);
void job_cancel(job *j);

// Has job_pulse call `pulse`, which must not call back into this file. NULL ends that at once.
void job_set_pulse(job *j, void (*pulse)(void *), void *context);
void job_pulse(job *j);

// Gives up the creator's hold and cancels. The job goes once no connection is using it.
void job_release(job *j);

// Takes a job to run one step of it on `db`, and tells what state it was in. NULL if it cannot run.
job *job_claim(int64_t id, sqlite3 *db, job_state *was);

// Hands a claimed job back.
void job_yield(job *j, job_state state);

// Finalizes the statements of the connection's paused jobs, or only of those that were released.
// The caller holds the connection's lock.
void job_end_paused(sqlite3 *db, bool only_released);

#endif

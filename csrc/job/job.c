#include "job.h"

#include <stdlib.h>

#include "../base/clock.h"

#define PULSE_MILLISECONDS 20

static thread_lock registry_lock = THREAD_LOCK_INIT;
static job *jobs;

job *job_create(int64_t id) {
  job *j = calloc(1, sizeof *j);
  if (!j) return NULL;
  j->id = id;
  j->exporter.task = &j->task;
  lock_acquire(&registry_lock);
  j->next = jobs;
  jobs = j;
  lock_release(&registry_lock);
  return j;
}

job_state job_get_state(job *j) {
  lock_acquire(&registry_lock);
  job_state state = j->state;
  lock_release(&registry_lock);
  return state;
}

int64_t job_count_steps(job *j) {
  lock_acquire(&registry_lock);
  int64_t steps = j->steps;
  lock_release(&registry_lock);
  return steps;
}

void job_set_pulse(job *j, void (*pulse)(void *), void *context) {
  lock_acquire(&registry_lock);
  j->pulse = pulse;
  j->pulse_context = context;
  lock_release(&registry_lock);
}

void job_pulse(job *j) {
  if (clock_milliseconds() < j->next_pulse) return;
  j->next_pulse = clock_milliseconds() + PULSE_MILLISECONDS;
  lock_acquire(&registry_lock);
  if (j->pulse) j->pulse(j->pulse_context);
  lock_release(&registry_lock);
}

void job_cancel(job *j) { shared_store(&j->task.cancelled, 1); }

// Releases the lock, and frees the job if nobody has a use for it.
static void unlock_and_collect(job *j) {
  bool is_unused =
      j->is_released && j->state != JOB_RUNNING && (j->state != JOB_PAUSED || j->is_orphaned);
  job **link = &jobs;
  while (is_unused && *link != j) link = &(*link)->next;
  if (is_unused) *link = j->next;
  lock_release(&registry_lock);
  if (!is_unused) return;
  exporter_free(&j->exporter);
  task_free(&j->task);
  options_free(&j->options);
  buffer_free(&j->errands.sql);
  free(j);
}

void job_release(job *j) {
  job_cancel(j);
  lock_acquire(&registry_lock);
  j->is_released = true;
  // The process may be about to exit without closing the connection.
  if (j->state == JOB_PAUSED) output_discard(&j->exporter.output);
  unlock_and_collect(j);
}

job *job_claim(int64_t id, sqlite3 *db, job_state *was) {
  lock_acquire(&registry_lock);
  job *j = jobs;
  while (j && j->id != id) j = j->next;
  if (j && (j->state == JOB_RUNNING || j->state == JOB_DONE || (j->task.db && j->task.db != db)))
    j = NULL;
  if (j) {
    *was = j->state;
    j->state = JOB_RUNNING;
    j->task.db = db;
  }
  lock_release(&registry_lock);
  return j;
}

void job_yield(job *j, job_state state) {
  lock_acquire(&registry_lock);
  j->state = state;
  j->steps++;
  unlock_and_collect(j);
}

void job_end_paused(sqlite3 *db, bool only_released) {
  for (;;) {
    lock_acquire(&registry_lock);
    job *j = jobs;
    while (j && !(j->state == JOB_PAUSED && j->task.db == db && !j->is_orphaned &&
                  (j->is_released || !only_released)))
      j = j->next;
    if (!j) break;
    // The creator may be reading the job's outcome just now, so only the statements are touched.
    // They are finalized outside the lock, because that can call back into this file.
    sqlite3_stmt *statement = j->exporter.statement, *snapshot = j->exporter.snapshot;
    j->exporter.statement = j->exporter.snapshot = NULL;
    j->is_orphaned = true;
    unlock_and_collect(j);
    sqlite3_finalize(statement);
    sqlite3_finalize(snapshot);
  }
  lock_release(&registry_lock);
}

// Calls back into the application in the middle of a step, as a synchronous driver needs.
#ifndef IMPEXP_JOB_TICK_H
#define IMPEXP_JOB_TICK_H

// A task's on_tick, with the job as its context. Runs the job's `listener` while the connection
// refuses writes, which would otherwise join the job's transaction and vanish with it.
void job_tick(void *context);

#endif

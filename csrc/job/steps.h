// The work of each kind of job.
#ifndef IMPEXP_JOB_STEPS_H
#define IMPEXP_JOB_STEPS_H

#include "job.h"

// Runs the next step of a claimed job that was in the state `was`, and returns its new state.
job_state steps_run(job *j, job_state was);

#endif

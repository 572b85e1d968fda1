// Runs an import job. One of several inputs has the job's own options first, and then each input's
// after an option `part`.
#ifndef IMPEXP_JOB_IMPORTS_H
#define IMPEXP_JOB_IMPORTS_H

#include "job.h"

void imports_run(job *j);

#endif

// The SQL function impexp_job(id), which runs one step of a job on the calling connection. Every
// driver can run a statement, so this is all that the typed functions need of one.
#ifndef IMPEXP_JOB_RUN_H
#define IMPEXP_JOB_RUN_H

#include "../connection/connection.h"

// Does nothing the second time.
int job_register(connection *c);

#endif

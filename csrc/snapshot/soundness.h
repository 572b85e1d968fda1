// Whether a database is fit to restore.
#ifndef IMPEXP_SNAPSHOT_SOUNDNESS_H
#define IMPEXP_SNAPSHOT_SOUNDNESS_H

#include "stand_ins.h"

// Fails the stand-ins' source if its main database is damaged. Cancelling `t` stops the check.
bool soundness_check(stand_ins *s, task *t);

#endif

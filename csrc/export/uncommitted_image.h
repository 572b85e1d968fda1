// The pages of a database as the open write transaction sees them.
#ifndef IMPEXP_EXPORT_UNCOMMITTED_IMAGE_H
#define IMPEXP_EXPORT_UNCOMMITTED_IMAGE_H

#include "../base/sqlite.h"
#include "../base/task.h"

// Fails the task and returns NULL unless the image is sure to be whole. Free it with sqlite3_free.
unsigned char *uncommitted_image(task *t, const char *schema, sqlite3_int64 *size);

#endif

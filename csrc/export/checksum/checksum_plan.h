// Plans the stream that lib/backup/digests.ts hashes.
//
// Lines of text divide it: "table", "virtual" or "view" with a name in hex starts an object, and
// any other word starts a part, whose values follow as checksum_writer.h describes.
#ifndef IMPEXP_EXPORT_CHECKSUM_CHECKSUM_PLAN_H
#define IMPEXP_EXPORT_CHECKSUM_CHECKSUM_PLAN_H

#include "../exporter.h"

void checksum_plan(exporter *e, const options *given);

#endif

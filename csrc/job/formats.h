// Every format that a job can read or write. lib/formats/index.ts is the same list on the other
// side.
#ifndef IMPEXP_JOB_FORMATS_H
#define IMPEXP_JOB_FORMATS_H

#include "../export/exporter.h"
#include "../import/reader.h"

typedef struct format {
  const char *name;
  // How it is imported, if at all: as records for a table, or as a script.
  const reader_format *reader;
  bool is_script;
  // Plans its export from options that outlive the exporter. NULL if it is not exported.
  void (*plan)(exporter *e, const options *o);
} format;

// NULL if there is none of that name.
const format *format_named(const char *name);

#endif

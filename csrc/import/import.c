#include "import.h"

#include "table/table.h"

static encoding encoding_named(const options *o) {
  static const char *const names[] = {"", "utf-8", "utf-16le", "utf-16be", "windows-1252"};
  for (size_t i = 1; i < COUNT_OF(names); i++)
    if (options_is(o, "encoding", names[i])) return (encoding)i;
  return ENCODING_UNKNOWN;
}

bool import_open(source *input, task *t, const options *o) {
  input->decoder.encoding = encoding_named(o);
  const value *bytes = options_next(o, "bytes", &(size_t){0});
  return bytes ? source_open_memory(input, t, bytes->bytes, bytes->size)
               : source_open(input, t, options_text(o, "path", ""));
}

bool import_run(task *t, const options *o, script_errands *errands) {
  if (options_is(o, "kind", "table")) return table_import(t, o);
  source input = {0};
  script_prepare_source(&input);
  if (import_open(&input, t, o))
    script_run(t, &input,
               (script_options){options_integer(o, "trusted", false),
                                options_is(o, "onError", "skip"),
                                options_integer(o, "isSecondRun", false), errands});
  source_close(&input);
  return !t->failure.code;
}

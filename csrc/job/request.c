#include "request.h"

// In the order of job_kind.
static const char *const kinds[] = {"export",    "import",  "replaceFile", "checkInput", "save",
                                    "serialize", "restore", "memory",      NULL};

static const option_field fields[] = {
    OPTION_CHOICE(job_request, kind, "kind", kinds),
    OPTION(job_request, format, "format"),
    OPTION(job_request, path, "path"),
    OPTION(job_request, scratch, "scratch"),
    OPTION(job_request, schema, "schema"),
    OPTION(job_request, query, "query"),
    OPTION(job_request, is_trusted, "trusted"),
    OPTION(job_request, skips, "skips"),
    OPTION(job_request, is_dry_run, "dryRun"),
    OPTION(job_request, is_gzip, "isGzip"),
    OPTION(job_request, has_script, "hasScript"),
    OPTION(job_request, is_series, "series"),
    OPTION(job_request, is_staged, "staged"),
    OPTION(job_request, step_bytes, "stepBytes"),
    OPTION(job_request, step_milliseconds, "stepMilliseconds"),
    OPTION(job_request, is_interruptible, "interruptible"),
    OPTION(job_request, may_have_authorizer, "mayHaveAuthorizer"),
    OPTIONS_END,
};

bool request_read(job_request *r, task *t, const options *o) {
  *r = (job_request){.schema = "main"};
  if (!options_read(t, o, fields, r)) return false;
  bool needs_path = r->kind == JOB_REPLACE_FILE || r->kind == JOB_CHECK_INPUT ||
                    r->kind == JOB_SAVE || r->kind == JOB_RESTORE;
  if ((needs_path && !r->path) || (r->kind == JOB_RESTORE && !r->scratch))
    return fail(&t->failure, FAIL_INVALID_ARGUMENT, "the job has no path");
  return true;
}

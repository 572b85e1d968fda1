#include "preview.h"

void preview_add(part_report *report, const shaper *s, const value *row) {
  if (report->preview_rows == REPORT_PREVIEW_ROWS) return;
  arena *memory = &s->target->task->memory;
  if (!report->preview)
    report->preview = arena_alloc(memory, sizeof(value) * REPORT_PREVIEW_ROWS * (size_t)s->width);
  if (!report->preview) return;
  value *copy = report->preview + report->preview_rows * s->width;
  for (int place = 0; place < s->width; place++) {
    value v = row[place];
    v.column = (uint16_t)s->columns[place];
    if (value_has_bytes(&v)) v.bytes = arena_copy(memory, v.size ? v.bytes : "", v.size);
    copy[place] = v;
  }
  report->preview_width = s->width;
  if (!memory->failed) report->preview_rows++;
}

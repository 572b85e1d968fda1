// The formats, and their ways of writing a single value.
#ifndef IMPEXP_EXPORT_WRITERS_H
#define IMPEXP_EXPORT_WRITERS_H

#include "exporter.h"

extern const writer sql_writer, csv_writer, xml_writer;
extern const writer json_array_writer, json_lines_writer, json_results_writer;

// These plan a typed call's export of one table or query.
void csv_plan(exporter *e, const options *o);
void json_plan(exporter *e, const options *o);
void xlsx_plan(exporter *e, const options *o);
void xml_plan(exporter *e, const options *o);

char *sql_write_value(char *out, const value *v, formatter *f);
char *csv_write_value(char *out, const value *v, formatter *f);

// An element's content, and the same after its TYPE attribute and the > of its start tag.
char *xml_write_content(char *out, const value *v, formatter *f);
char *xml_write_value(char *out, const value *v, formatter *f);

// `name` made legal as an element name, in the task's arena.
const char *xml_element_name(exporter *e, const char *name);

// Plans a document with one result for each statement of `sql`.
void plan_json_results(exporter *e, const char *sql);

#endif

#include "formats.h"

#include "../export/checksum/checksum_plan.h"
#include "../export/dialect/sql_plan.h"
#include "../export/writers.h"
#include "../import/csv/csv_reader.h"
#include "../import/json/json_reader.h"
#include "../import/records/records_reader.h"
#include "../import/xlsx/xlsx_reader.h"
#include "../import/xml/xml_reader.h"

static const format formats[] = {
    {"sql", .is_script = true, .plan = sql_plan},
    {"csv", .reader = &csv_format, .plan = csv_plan},
    {"json", .reader = &json_format, .plan = json_plan},
    {"xml", .reader = &xml_format, .plan = xml_plan},
    {"xlsx", .reader = &xlsx_format, .plan = xlsx_plan},
    {"checksum", .plan = checksum_plan},
    {"records", .reader = &records_format},
};

const format *format_named(const char *name) {
  for (size_t i = 0; name && i < COUNT_OF(formats); i++)
    if (!strcmp(formats[i].name, name)) return &formats[i];
  return NULL;
}

// The values of elements that repeat, as JSON.
#ifndef IMPEXP_IMPORT_XML_XML_ARRAYS_H
#define IMPEXP_IMPORT_XML_XML_ARRAYS_H

#include "xml_row.h"

// Appends what the row has at this path, with one level of arrays for each element on the way that
// repeats. What such an element lacks is null.
void xml_write_array(buffer *out, const xml_row *row, int path);

#endif

#ifndef IMPEXP_IMPORT_XML_XML_READER_H
#define IMPEXP_IMPORT_XML_XML_READER_H

#include "../reader.h"

extern const reader_format xml_format;

#endif

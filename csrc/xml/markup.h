// The markup that is not a tag: CDATA, comments, processing instructions and the DOCTYPE.
#ifndef IMPEXP_XML_MARKUP_H
#define IMPEXP_XML_MARKUP_H

#include "cursor.h"

// From "<!" or "<?". Copies the text of CDATA, and passes over the rest.
bool xml_read_markup(xml_cursor *c);

#endif

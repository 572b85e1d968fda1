// A pull tokenizer for XML over a window of text. It checks well-formedness, and reads no DTD, so
// it fetches and expands nothing. It calls neither SQLite nor the task.
//
// A token is a tag together with the text before it. Comments, processing instructions and the
// DOCTYPE are passed over, CDATA is text, and an empty element gives a start and an end. A token
// may be as long as the source's limit.
//
// Beyond the standard, it joins a surrogate pair that is written as two references, and lets a
// prefix go undeclared. It ignores the declared encoding, because the source has decoded the text.
#ifndef IMPEXP_XML_TOKENIZER_H
#define IMPEXP_XML_TOKENIZER_H

#include "state.h"

// Reads the next token. False at the end of the input, or with the source's failure set.
bool xml_next(xml_tokenizer *t);

// Frees its memory. It can then read a rewound source.
void xml_reset(xml_tokenizer *t);

#endif

// Passes over JSON of any size in flat memory. Where the functions of json_values.h give up at the
// window's end, these let go of what lies behind the cursor and read on. So only the cursor stays
// valid, and they fail only with the source's failure set.
#ifndef IMPEXP_IMPORT_JSON_JSON_STREAM_H
#define IMPEXP_IMPORT_JSON_JSON_STREAM_H

#include "json_values.h"

// Moves the source to the cursor, however far that is.
void json_stream_commit(json_cursor *c);

// Reads on, keeping what lies from the cursor on. False if there is no more, or on failure.
bool json_stream_more(json_cursor *c);

// As json_peek and json_next_item.
char json_stream_peek(json_cursor *c);
json_next json_stream_next_item(json_cursor *c, char closing, bool needs_comma);

// Whether nothing but space and comments is left.
bool json_stream_has_ended(json_cursor *c);

// As json_read_name. It empties the cursor's batch first.
bool json_stream_name(json_cursor *c, value *name);

// Checks a value that lies `depth` deep, and moves past it.
bool json_stream_skip(json_cursor *c, int depth);

// Moves to the end of the line.
void json_stream_skip_line(json_cursor *c);

#endif

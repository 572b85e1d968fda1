// The services that host SQLite, and what they take. docs/hosted.md has the sources.
#ifndef IMPEXP_EXPORT_DUMP_HOST_H
#define IMPEXP_EXPORT_DUMP_HOST_H

typedef enum host { HOST_NONE, HOST_D1, HOST_TURSO } host;

#define D1_STATEMENT_BYTES 100000 // A statement stays below this.
#define D1_ROW_BYTES 2000000
#define D1_COLUMNS 100

// Where a script for D1 puts long values together.
#define PIECES_TABLE "_impexp_pieces"

// Wrangler cuts these words out of a file, or refuses it, even where they stand in a string.
#define WRANGLER_PHRASE "BEGIN TRANSACTION"

static inline const char *host_title(host h) { return h == HOST_D1 ? "D1" : "Turso"; }

#endif

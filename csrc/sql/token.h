// Splits SQL text into tokens, just finely enough to find statements, names and keywords.
#ifndef IMPEXP_SQL_TOKEN_H
#define IMPEXP_SQL_TOKEN_H

#include "../base/arena.h"

typedef enum token_kind {
  TOKEN_END,
  TOKEN_WORD,     // A keyword, a bare name or a run of digits.
  TOKEN_QUOTED,   // In '', "", `` or [].
  TOKEN_UNCLOSED, // A quote that runs to the end.
  TOKEN_SYMBOL,   // Any other single byte.
} token_kind;

typedef struct token {
  token_kind kind;
  const char *start, *end;
} token;

ALWAYS_INLINE bool is_word_byte(char c) {
  return is_letter(c) || is_digit(c) || c == '_' || c == '$' || (c & 0x80);
}

// The first token of a C string, after white space and comments.
token token_at(const char *sql);
ALWAYS_INLINE token token_after(token t) { return token_at(t.end); }

// `keyword` is in upper case. It may also be a symbol.
bool token_is(token t, const char *keyword);

// As token_is, but the token may be quoted.
bool token_names(token t, const char *name);

// Whether the token is a name that starts with sqlite_.
bool token_is_internal(token t);

// Moves past the token if it is the keyword.
bool token_accept(token *t, const char *keyword);

// The token without its quotes.
const char *token_text(arena *a, token t);

// Reads [schema.]name and moves past it. Without a schema, that token's kind is TOKEN_END.
token token_qualified_name(token *t, token *schema);

// The first token of `sql` that is the keyword, or the end.
token token_find(const char *sql, const char *keyword);

// What to append to SQL so that more can follow: it may end inside a comment.
const char *token_comment_closer(const char *sql);

#endif

#include "token.h"

#include "../base/utf8.h"

// Skips white space and comments. Sets `closer` if the text ends inside a comment.
static const char *skip_blank(const char *p, const char **closer) {
  for (;;) {
    // SQLite passes over these two as well, so a word could hide behind them.
    while (is_space(*p) || *p == '\v') p++;
    if (*p == UTF8_BOM[0] && !strncmp(p, UTF8_BOM, strlen(UTF8_BOM))) {
      p += strlen(UTF8_BOM);
      continue;
    }
    bool is_line = p[0] == '-' && p[1] == '-';
    bool is_block = p[0] == '/' && p[1] == '*';
    if (!is_line && !is_block) return p;
    const char *ending = is_line ? "\n" : "*/";
    const char *found = strstr(p + 2, ending);
    if (!found) *closer = ending;
    p = found ? found + strlen(ending) : p + strlen(p);
  }
}

// The end of a parameter such as $name(text), in whose text quotes mean nothing; or else NULL.
static const char *skip_tcl_parameter(const char *p) {
  if (*p != '$' && *p != '@' && *p != ':' && *p != '#') return NULL;
  p++;
  bool has_name = false;
  for (;;) {
    if (is_word_byte(*p)) {
      has_name = true;
      p++;
    } else if (p[0] == ':' && p[1] == ':') {
      p += 2;
    } else {
      break;
    }
  }
  if (!has_name || *p != '(') return NULL;
  p += strcspn(p, ") \t\n\v\f\r");
  return *p == ')' ? p + 1 : p;
}

// A doubled quote stands for itself, except in brackets.
static token read_quoted(const char *start) {
  char quote = *start == '[' ? ']' : *start;
  for (const char *p = strchr(start + 1, quote); p; p = strchr(p + 2, quote)) {
    bool is_doubled = quote != ']' && p[1] == quote;
    if (!is_doubled) return (token){TOKEN_QUOTED, start, p + 1};
  }
  return (token){TOKEN_UNCLOSED, start, start + strlen(start)};
}

token token_at(const char *sql) {
  const char *closer;
  const char *start = skip_blank(sql, &closer);
  if (!*start) return (token){TOKEN_END, start, start};
  const char *parameter_end = skip_tcl_parameter(start);
  if (parameter_end) return (token){TOKEN_WORD, start, parameter_end};
  if (is_word_byte(*start)) {
    const char *end = start;
    while (is_word_byte(*end)) end++;
    return (token){TOKEN_WORD, start, end};
  }
  if (strchr("'\"`[", *start)) return read_quoted(start);
  return (token){TOKEN_SYMBOL, start, start + 1};
}

#define LOWER_CASE_BIT 0x20

ALWAYS_INLINE char upper_case(char c) { return is_letter(c) ? (char)(c & ~LOWER_CASE_BIT) : c; }

// Whether the bytes start with `upper`, in either case; with `whole`, they also end there.
static bool starts_with(const char *p, const char *end, const char *upper, bool whole) {
  for (; p < end && *upper; p++, upper++)
    if (upper_case(*p) != *upper) return false;
  return !*upper && (!whole || p == end);
}

bool token_is(token t, const char *keyword) { return starts_with(t.start, t.end, keyword, true); }

bool token_names(token t, const char *name) {
  bool quoted = t.kind == TOKEN_QUOTED;
  return starts_with(t.start + quoted, t.end - quoted, name, true);
}

bool token_is_internal(token t) {
  return starts_with(t.start + (t.kind == TOKEN_QUOTED), t.end, "SQLITE_", false);
}

bool token_accept(token *t, const char *keyword) {
  if (!token_is(*t, keyword)) return false;
  *t = token_after(*t);
  return true;
}

const char *token_text(arena *a, token t) {
  if (t.kind != TOKEN_QUOTED) return arena_copy(a, t.start, (size_t)(t.end - t.start));
  char *text = arena_alloc(a, (size_t)(t.end - t.start));
  if (!text) return "";
  char *out = text;
  char quote = t.end[-1];
  for (const char *p = t.start + 1; p < t.end - 1; p++) {
    *out++ = *p;
    if (*p == quote) p++; // It is doubled.
  }
  return text;
}

token token_qualified_name(token *t, token *schema) {
  token name = *t;
  *schema = (token){TOKEN_END, t->start, t->start};
  *t = token_after(name);
  if (!token_accept(t, ".")) return name;
  *schema = name;
  name = *t;
  *t = token_after(name);
  return name;
}

token token_find(const char *sql, const char *keyword) {
  token t = token_at(sql);
  while (t.kind != TOKEN_END && !token_is(t, keyword)) t = token_after(t);
  return t;
}

const char *token_comment_closer(const char *sql) {
  const char *closer = "";
  for (token t = token_at(sql); t.kind != TOKEN_END; t = token_after(t)) sql = t.end;
  skip_blank(sql, &closer);
  return closer;
}

#include "output.h"

#include <assert.h>
#include <errno.h>

#include "../base/sqlite.h"

#define COPY_BYTES (256 * 1024)

// What a database's files add to its name.
static const char *const suffixes[] = {"", "-wal", "-shm", "-journal"};

static bool is_same_file(const char *path, const file_info *file) {
  file_info other;
  return file_stat(path, &other) && other.device == file->device && other.inode == file->inode;
}

bool is_database_file(task *t, const char *path) {
  file_info given;
  bool exists = file_stat(path, &given) && given.is_regular;
  const char *schema;
  for (int i = 0; (schema = sqlite3_db_name(t->db, i)); i++) {
    const char *database = sqlite3_db_filename(t->db, schema);
    for (size_t s = 0; database && *database && s < COUNT_OF(suffixes); s++) {
      const char *name = arena_format(&t->memory, "%s%s", database, suffixes[s]);
      if (!strcmp(name, path)) return true;
      if (exists && is_same_file(name, &given)) return true;
    }
  }
  return false;
}

bool is_unsafe_to_read(task *t, const char *path) {
  file_info info;
  return is_database_file(t, path) ||
         (file_stat(path, &info) && info.is_regular && file_is_used_here(&info, &t->open_inodes));
}

// Replacing a file of a database that is in use would lose its writes, or mix them into the new
// one.
static bool check_not_in_use(const output *o, task *t) {
  size_t size = strlen(o->target);
  for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
    size_t suffix_size = strlen(suffixes[i]);
    if (size <= suffix_size || strcmp(o->target + size - suffix_size, suffixes[i])) continue;
    const char *database = arena_copy(&t->memory, o->target, size - suffix_size);
    file_info info;
    bool is_used;
    if (!file_stat(database, &info) || !info.is_regular) continue;
    if (!file_find_use(database, &info, &is_used))
      return fail_file(&t->failure, errno, "write", o->path);
    if (is_used)
      return fail(&t->failure, FAIL_BUSY, "cannot replace %s: %s is in use; close it first",
                  o->path, suffix_size ? "its database" : "it");
  }
  return task_ok(t);
}

static bool copy_old_content(output *o, task *t) {
  char *block = arena_alloc(&t->memory, COPY_BYTES);
  if (!block) return task_ok(t);
  int fd = file_open(o->target, FILE_READ);
  if (fd < 0) return fail_file(&t->failure, errno, "read", o->path);
  int64_t count;
  while ((count = file_read(fd, block, COPY_BYTES)) > 0) output_write(o, block, (size_t)count);
  if (count < 0) fail_file(&t->failure, errno, "read", o->path);
  file_close(fd);
  return output_check(o, t);
}

static bool open_as(output *o, task *t, const char *path, file_mode mode) {
  if (!task_ok(t)) return false;
  assert(!o->is_open);
  o->fd = file_open(path, mode);
  o->is_open = o->fd >= 0;
  return o->is_open || fail_file(&t->failure, errno, "write", o->path);
}

bool output_open(output *o, task *t, const char *path, bool append) {
  o->path = arena_text(&t->memory, path);
  if (!*path) return fail_file(&t->failure, ENOENT, "write", "a file without a name");
  if (is_database_file(t, path))
    return fail(&t->failure, FAIL_FORBIDDEN, "cannot write %s: it belongs to the open database",
                path);
  o->replaces = file_stat(path, &o->old);
  if (o->replaces && o->old.is_directory) return fail_file(&t->failure, EISDIR, "write", path);
  if (o->replaces && !o->old.is_regular) return open_as(o, t, path, FILE_APPEND);

  buffer resolved = {0};
  bool is_descriptor;
  if (!file_resolve(path, &resolved, &is_descriptor) || (o->replaces && !file_is_writable(path)))
    fail_file(&t->failure, errno, "write", path);
  o->target = arena_take(&t->memory, &resolved);
  if (!task_ok(t) || !check_not_in_use(o, t)) return false;
  if (is_descriptor) return open_as(o, t, path, FILE_APPEND);

  uint64_t random;
  sqlite3_randomness(sizeof random, &random);
  const char *temporary = arena_format(&t->memory, "%.*s.impexp-%016llx.tmp",
                                       (int)file_folder_length(o->target), o->target, random);
  if (!open_as(o, t, temporary, o->replaces ? FILE_CREATE_PRIVATE : FILE_CREATE)) return false;
  o->temporary = temporary;
  if (append && o->replaces) return copy_old_content(o, t);
  return true;
}

void output_write(output *o, const void *bytes, size_t size) {
  if (!o->error_number && !file_write(o->fd, bytes, size)) o->error_number = errno;
}

bool output_check(const output *o, task *t) {
  return o->error_number ? fail_file(&t->failure, o->error_number, "write", o->path) : task_ok(t);
}

bool output_commit(output *o, task *t) {
  if (o->temporary && o->replaces) file_inherit(o->fd, &o->old);
  if (o->temporary && !o->error_number && !file_sync(o->fd)) o->error_number = errno;
  if (!file_close(o->fd) && !o->error_number) o->error_number = errno;
  o->is_open = false;
  if (!output_check(o, t) || !task_continue(t)) return false;
  // Someone may have opened it meanwhile.
  if (o->temporary && !check_not_in_use(o, t)) return false;
  if (o->temporary && !file_replace(o->temporary, o->target))
    return fail_file(&t->failure, errno, "replace", o->path);
  o->temporary = NULL;
  return true;
}

void output_discard(output *o) {
  if (o->is_open) file_close(o->fd);
  if (o->temporary) file_remove(o->temporary);
  *o = (output){0};
}

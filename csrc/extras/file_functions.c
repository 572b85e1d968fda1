// readfile and writefile. As in the shell, a file that cannot be opened gives NULL; impexp_error()
// then says why.
#include <errno.h>

#include "../connection/file_function.h"
#include "../io/output.h"
#include "extras.h"

#define READ_BYTES (64 * 1024)

static void read_all(task *t, int fd, const char *path, int64_t expected, buffer *content) {
  int64_t limit = sqlite3_limit(t->db, SQLITE_LIMIT_LENGTH, -1);
  int64_t count = 1;
  // Pipes and the files under /proc hold more than their size says.
  for (size_t room = (size_t)expected + 1; count > 0; room = READ_BYTES) {
    if (expected > limit || (int64_t)content->size > limit) {
      fail(&t->failure, FAIL_LIMIT, "cannot read %s: a BLOB holds at most %lld bytes", path,
           (long long)limit);
      return;
    }
    // At the expected end, the spare byte is enough to find out whether there is more.
    bool is_at_expected_end = expected && (int64_t)content->size == expected;
    char *out = buffer_reserve(content, is_at_expected_end ? 0 : room);
    count = out ? file_read(fd, out, content->capacity - content->size) : 0;
    if (count < 0) fail_file(&t->failure, errno, "read", path);
    else content->size += (size_t)count;
  }
}

void extra_readfile(sqlite3_context *context, int argc, sqlite3_value **argv) {
  task t;
  if (!file_function_begin(context, &t)) return;
  const char *path = file_function_text(&t, argc, argv, 0);
  file_info info = {0};
  int fd = -1;
  if (path && is_unsafe_to_read(&t, path))
    fail(&t.failure, FAIL_FORBIDDEN, "cannot read %s: it belongs to an open database", path);
  else if (path && task_ok(&t)) {
    if (file_stat(path, &info) && !info.is_directory) fd = file_open(path, FILE_READ);
    if (fd < 0) fail_file(&t.failure, info.is_directory ? EISDIR : errno, "read", path);
  }
  if (fd >= 0) {
    buffer content = {0};
    read_all(&t, fd, path, info.size, &content);
    file_close(fd);
    if (task_ok(&t)) module_result_buffer(context, &content, VALUE_BLOB);
    buffer_free(&content);
  }
  task_ok(&t); // Turns a lack of memory into the failure.
  bool is_absent = fd < 0 && (t.failure.code == FAIL_FILE_NOT_FOUND || t.failure.code == FAIL_IO);
  file_function_end(context, &t, !is_absent);
}

static void make_parents(task *t, const char *path) {
  size_t size = file_folder_length(path);
  for (size_t i = 1; i <= size; i++) {
    const char *folder = strchr("/\\", path[i - 1]) ? arena_copy(&t->memory, path, i) : "";
    // If this fails, so does opening the file, with the better message.
    if (file_folder_length(folder) == i) file_make_folder(folder);
  }
}

void extra_writefile(sqlite3_context *context, int argc, sqlite3_value **argv) {
  task t;
  value content;
  if (!module_read_bytes(context, argv[1], &content) || !file_function_begin(context, &t)) return;
  const char *path = file_function_text(&t, argc, argv, 0);
  output file = {0};
  if (path) make_parents(&t, path);
  if (path && task_ok(&t) && output_open(&file, &t, path, false)) {
    output_write(&file, content.bytes, content.size);
    if (output_commit(&file, &t)) sqlite3_result_int64(context, content.size);
  }
  output_discard(&file);
  task_ok(&t); // Turns a lack of memory into the failure.
  bool raises = t.failure.code == FAIL_FORBIDDEN || t.failure.code == FAIL_NO_MEMORY;
  file_function_end(context, &t, raises);
}

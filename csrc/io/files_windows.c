#include "files.h"

#ifdef _WIN32
#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <sys/stat.h>
#include <wchar.h>
#include <windows.h>

#define MAX_PATH_UNITS 4096
#define MAX_PLAIN_UNITS 248 // The limit for a folder, which is below that for a file.
#define MAX_TRANSFER (1 << 30)
#define MAX_PREFIX_UNITS 8    // Of \\?\UNC and a separator.
#define MAX_BYTES_PER_UNIT 3  // In UTF-8.
#define WRITE_PERMISSION 2    // For _waccess.
#define DESCRIPTOR_WORDS 2048 // Room for a file's security descriptor.

typedef struct wide_path {
  wchar_t units[MAX_PATH_UNITS];
} wide_path;

static bool fail_with_last_error(void) {
  switch (GetLastError()) {
  case ERROR_FILE_NOT_FOUND:
  case ERROR_PATH_NOT_FOUND: errno = ENOENT; break;
  case ERROR_ALREADY_EXISTS: errno = EEXIST; break;
  case ERROR_ACCESS_DENIED: errno = EACCES; break;
  case ERROR_SHARING_VIOLATION: errno = EBUSY; break;
  case ERROR_DISK_FULL: errno = ENOSPC; break;
  case ERROR_FILENAME_EXCED_RANGE:
  case ERROR_INSUFFICIENT_BUFFER: errno = ENAMETOOLONG; break;
  case ERROR_NO_UNICODE_TRANSLATION: errno = EILSEQ; break;
  default: errno = EINVAL;
  }
  return false;
}

// Windows takes a long path only in full, and behind a prefix that turns its own parsing off.
static bool widen(const char *path, wide_path *wide) {
  if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide->units, MAX_PATH_UNITS))
    return fail_with_last_error();
  wide_path full;
  DWORD units = GetFullPathNameW(wide->units, MAX_PATH_UNITS, full.units, NULL);
  if (units < MAX_PLAIN_UNITS) return true;
  if (units >= MAX_PATH_UNITS - MAX_PREFIX_UNITS) {
    errno = ENAMETOOLONG;
    return false;
  }
  if (!wcsncmp(full.units, L"\\\\?\\", 4) || !wcsncmp(full.units, L"\\\\.\\", 4)) return true;
  bool is_share = full.units[0] == L'\\';
  wcscpy(wide->units, is_share ? L"\\\\?\\UNC" : L"\\\\?\\");
  wcscat(wide->units, full.units + is_share);
  return true;
}

// A handle that can only be asked about the file.
static HANDLE inspect(const char *path) {
  wide_path wide;
  if (!widen(path, &wide)) return INVALID_HANDLE_VALUE;
  return CreateFileW(wide.units, 0, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, NULL,
                     OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, NULL);
}

static int flags_for(file_mode mode) {
  if (mode == FILE_READ) return _O_RDONLY;
  if (mode == FILE_APPEND) return _O_WRONLY;
  return _O_WRONLY | _O_CREAT | _O_EXCL;
}

int file_open(const char *path, file_mode mode) {
  wide_path wide;
  if (!widen(path, &wide)) return -1;
  return _wopen(wide.units, flags_for(mode) | _O_BINARY | _O_NOINHERIT, _S_IREAD | _S_IWRITE);
}

bool file_close(int fd) { return _close(fd) == 0; }

int64_t file_read(int fd, void *bytes, size_t size) {
  return _read(fd, bytes, (unsigned)(size < MAX_TRANSFER ? size : MAX_TRANSFER));
}

bool file_write(int fd, const void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    size_t left = size - done;
    int count = _write(fd, (const char *)bytes + done,
                       (unsigned)(left < MAX_TRANSFER ? left : MAX_TRANSFER));
    if (count <= 0) return false;
    done += (size_t)count;
  }
  return true;
}

bool file_seek(int fd, int64_t position) { return _lseeki64(fd, position, SEEK_SET) == position; }
bool file_sync(int fd) { return _commit(fd) == 0; }

bool file_stat(const char *path, file_info *info) {
  *info = (file_info){0};
  // Opening a named pipe would use up one of its connections.
  if (!_strnicmp(path, "\\\\.\\", 4)) return true;
  HANDLE handle = inspect(path);
  if (handle == INVALID_HANDLE_VALUE) return fail_with_last_error();
  BY_HANDLE_FILE_INFORMATION found;
  if (GetFileType(handle) == FILE_TYPE_DISK && GetFileInformationByHandle(handle, &found)) {
    info->is_directory = found.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY;
    info->is_regular = !info->is_directory;
    info->size = (int64_t)found.nFileSizeHigh << 32 | found.nFileSizeLow;
    info->device = found.dwVolumeSerialNumber;
    info->inode = (uint64_t)found.nFileIndexHigh << 32 | found.nFileIndexLow;
  }
  CloseHandle(handle);
  return true;
}

bool file_is_writable(const char *path) {
  wide_path wide;
  return widen(path, &wide) && _waccess(wide.units, WRITE_PERMISSION) == 0;
}

// SQLite lets nobody delete or replace a file that it has open.
bool file_find_use(const char *path, const file_info *file, bool *is_used) {
  (void)file;
  wide_path wide;
  if (!widen(path, &wide)) return false;
  HANDLE handle =
      CreateFileW(wide.units, DELETE, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, NULL,
                  OPEN_EXISTING, 0, NULL);
  *is_used = handle == INVALID_HANDLE_VALUE && GetLastError() == ERROR_SHARING_VIOLATION;
  if (handle != INVALID_HANDLE_VALUE) CloseHandle(handle);
  return true;
}

// Here a lock belongs to its own handle.
bool file_is_used_here(const file_info *file, buffer *open_inodes) {
  (void)open_inodes;
  (void)file;
  return false;
}

// file_replace carries the access list over.
void file_inherit(int fd, const file_info *from) { (void)fd, (void)from; }

size_t file_folder_length(const char *path) {
  size_t size = strlen(path);
  while (size && !strchr("/\\", path[size - 1])) size--;
  if (size) return size;
  bool has_drive = is_letter(path[0]) && path[1] == ':';
  return has_drive ? strlen("C:") : 0;
}

bool file_resolve(const char *path, buffer *resolved, bool *is_descriptor) {
  wide_path wide;
  DWORD units = 0;
  HANDLE handle = inspect(path);
  if (handle != INVALID_HANDLE_VALUE) {
    units = GetFinalPathNameByHandleW(handle, wide.units, MAX_PATH_UNITS, 0);
    CloseHandle(handle);
  }
  bool is_resolved = units && units < MAX_PATH_UNITS;
  char *out = is_resolved ? buffer_reserve(resolved, MAX_BYTES_PER_UNIT * units) : NULL;
  if (out)
    resolved->size = (size_t)WideCharToMultiByte(CP_UTF8, 0, wide.units, (int)units, out,
                                                 MAX_BYTES_PER_UNIT * (int)units, NULL, NULL);
  else buffer_append_text(resolved, path);
  *is_descriptor = false;
  errno = ENOMEM;
  return !resolved->failed;
}

// ReplaceFileW would do this too, but can fail halfway with the target gone.
static void copy_access_list(const wide_path *from, const wide_path *to) {
  DWORD descriptor[DESCRIPTOR_WORDS];
  DWORD size;
  if (GetFileSecurityW(from->units, DACL_SECURITY_INFORMATION, descriptor, sizeof descriptor,
                       &size))
    SetFileSecurityW(to->units, DACL_SECURITY_INFORMATION, descriptor);
}

bool file_replace(const char *from, const char *to) {
  wide_path source, target;
  if (!widen(from, &source) || !widen(to, &target)) return false;
  copy_access_list(&target, &source);
  return MoveFileExW(source.units, target.units,
                     MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) ||
         fail_with_last_error();
}

bool file_make_folder(const char *path) {
  wide_path wide;
  return widen(path, &wide) && (CreateDirectoryW(wide.units, NULL) || fail_with_last_error());
}

bool file_remove(const char *path) {
  wide_path wide;
  return widen(path, &wide) && _wunlink(wide.units) == 0;
}

#endif

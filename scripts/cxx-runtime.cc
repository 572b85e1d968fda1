// The little that node-addon-api needs of the C++ library beyond its headers. The zig builds link
// this in place of libc++, which zig would have to compile for each target.
#include <cstdio>
#include <cstdlib>
#include <new>
#include <string>

// The headers hold the code of std::string, but leave it to the library to compile it.
template class std::basic_string<char>;

// Without exceptions, the library too ends the process where it would throw.
void std::__libcpp_verbose_abort(const char *message, ...) noexcept {
  std::fputs(message, stderr);
  std::abort();
}

void *operator new(std::size_t size) {
  void *memory = std::malloc(size ? size : 1);
  if (!memory) std::__libcpp_verbose_abort("sqlite-impexp: out of memory\n");
  return memory;
}

void operator delete(void *memory) noexcept { std::free(memory); }
void operator delete(void *memory, std::size_t) noexcept { std::free(memory); }

void *operator new[](std::size_t size) { return operator new(size); }
void operator delete[](void *memory) noexcept { std::free(memory); }
void operator delete[](void *memory, std::size_t) noexcept { std::free(memory); }

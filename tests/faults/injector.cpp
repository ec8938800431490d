// A library to preload into the program, which makes the file system misbehave as the environment says.
//
//   FAULT_NO_LOCKS         flock fails as on a mount that cannot lock
//   FAULT_KILL_AT_WRITE=N  the process is killed halfway through its N-th write to a file
//   FAULT_MEMORY_RANK=R    rank R cannot allocate once it has made FAULT_MEMORY_AFTER large allocations
#include <dlfcn.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <new>

namespace {

long setting(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? -1 : std::strtol(text, nullptr, 10);
}

}  // namespace

extern "C" int flock(int descriptor, int operation) {
  if (setting("FAULT_NO_LOCKS") < 0) return static_cast<int>(::syscall(SYS_flock, descriptor, operation));
  errno = ENOLCK;
  return -1;
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" ssize_t pwrite(int descriptor, const void* bytes, size_t count, off_t offset) {
  static long left = setting("FAULT_KILL_AT_WRITE");
  const bool dies = --left == 0;
  const ssize_t written = ::syscall(SYS_pwrite64, descriptor, bytes, dies ? count / 2 : count, offset);
  if (dies) std::raise(SIGKILL);
  return written;
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" ssize_t pwrite64(int descriptor, const void* bytes, size_t count, off64_t offset) {
  return pwrite(descriptor, bytes, count, offset);
}

void* operator new(std::size_t size) {  // NOLINT(misc-new-delete-overloads): the next library's delete still fits
  static const auto next = reinterpret_cast<void* (*)(std::size_t)>(::dlsym(RTLD_NEXT, "_Znwm"));
  static const bool chosen =
      setting("FAULT_MEMORY_RANK") >= 0 && setting("FAULT_MEMORY_RANK") == setting("OMPI_COMM_WORLD_RANK");
  static long left = setting("FAULT_MEMORY_AFTER");
  if (chosen && size > 2000 && --left < 0) throw std::bad_alloc();
  return next(size);
}

// A library to preload into the program, which makes the machine misbehave as the environment says.
//
//   FAULT_HOLD_AT=TEXT     once the process has saved a record whose name holds TEXT, it makes the file "held" and
//                          waits for a signal, or until that file is gone. It lets FAULT_HOLD_AFTER of them pass
//   FAULT_IN=CALL          once FAULT_AFTER calls of pread, pwrite, fsync, rename or remove have passed, the next one
//                          fails with FAULT_ERRNO, or is met by FAULT_SIGNAL: halfway through a write, after a rename,
//                          and before any other. FAULT_RANK may name the only rank that suffers
//   FAULT_JOURNAL=FILE     gets the new name of each file that is renamed, and the line "fault" when one has struck
//   FAULT_MEMORY_RANK=R    rank R cannot allocate once it has made FAULT_MEMORY_AFTER large allocations
//   FAULT_BALLAST_RANK=R   rank R holds 400 MB that no plan knows of
//   FAULT_STAYS_ABSENT=NAME  a folder of that name stays absent for a rank above 0 that has once found it so
//   FAULT_TELL_OPENED=TEXT each file that is opened and whose name holds TEXT is named on standard error
#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <sys/stat.h>
#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <new>
#include <string_view>
#include <vector>

namespace {

long setting(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? -1 : std::strtol(text, nullptr, 10);
}

bool is_rank(const char* name) { return setting(name) == std::max(0L, setting("OMPI_COMM_WORLD_RANK")); }

void note(const char* line) {
  const char* journal = std::getenv("FAULT_JOURNAL");
  if (journal == nullptr) return;
  const int descriptor = ::open(journal, O_WRONLY | O_APPEND | O_CREAT, 0666);
  ::dprintf(descriptor, "%s\n", line);
  ::close(descriptor);
}

/// Counts a call. A disk that is full stays so, and any other fault comes once.
bool strikes(std::string_view call) {
  static const char* chosen = setting("FAULT_RANK") < 0 || is_rank("FAULT_RANK") ? std::getenv("FAULT_IN") : nullptr;
  static std::atomic<long> left = setting("FAULT_AFTER");
  if (chosen == nullptr || call != chosen) return false;
  const long before = left--;
  if (before == 0) note("fault");
  return before == 0 || (before < 0 && setting("FAULT_ERRNO") == ENOSPC);
}

/// Sends the signal, if that is the fault, and says whether the call must fail.
bool fails() {
  if (setting("FAULT_SIGNAL") > 0) ::kill(::getpid(), static_cast<int>(setting("FAULT_SIGNAL")));
  errno = static_cast<int>(setting("FAULT_ERRNO"));
  return errno > 0;
}

bool is_ours(const char* path) { return std::strstr(path, ".h5") != nullptr; }

const std::vector<char> ballast(is_rank("FAULT_BALLAST_RANK") ? 400'000'000 : 0, 1);

std::atomic<bool> signalled = false;
void (*program_handler)(int) = nullptr;

void pass_on(int number) {
  program_handler(number);
  signalled = true;
}

bool absent = false;

/// Gives the outcome of a look-up as a client of NFS would.
template <class Result, class LookUp>
Result with_absence_cached(const char* path, Result failure, const LookUp& look_up) {
  static const char* name = std::getenv("FAULT_STAYS_ABSENT");

  if (name == nullptr || std::strstr(path, name) == nullptr || setting("OMPI_COMM_WORLD_RANK") <= 0) return look_up();
  absent = absent || ::access(name, F_OK) != 0;
  errno = ENOENT;
  return absent ? failure : look_up();
}

template <class Function>
Function* next_of(const char* name) {
  return reinterpret_cast<Function*>(::dlsym(RTLD_NEXT, name));
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" DIR* opendir(const char* path) {
  return with_absence_cached<DIR*>(path, nullptr, [&] { return next_of<DIR*(const char*)>("opendir")(path); });
}

extern "C" int openat(int folder, const char* path, int flags, ...) {
  std::va_list rest;
  va_start(rest, flags);
  const unsigned mode = va_arg(rest, unsigned);
  va_end(rest);
  return with_absence_cached(path, -1,
                             [&] { return static_cast<int>(::syscall(SYS_openat, folder, path, flags, mode)); });
}

extern "C" int stat(const char* path, struct stat* found) noexcept {
  return with_absence_cached(path, -1, [&] { return ::fstatat(AT_FDCWD, path, found, 0); });
}

extern "C" int open(const char* path, int flags, ...) {
  static const char* told = std::getenv("FAULT_TELL_OPENED");
  if (told != nullptr && std::strstr(path, told) != nullptr) std::fprintf(stderr, "opened %s\n", path);
  std::va_list rest;
  va_start(rest, flags);
  const unsigned mode = va_arg(rest, unsigned);
  va_end(rest);
  return openat(AT_FDCWD, path, flags, mode);
}

extern "C" int rename(const char* from, const char* to) noexcept {
  static const char* wanted = std::getenv("FAULT_HOLD_AT");
  static long skipped = setting("FAULT_HOLD_AFTER");
  const bool struck = is_ours(to) && strikes("rename");
  if (struck && setting("FAULT_ERRNO") > 0 && fails()) return -1;
  const int outcome = ::renameat(AT_FDCWD, from, AT_FDCWD, to);
  if (outcome == 0) note(to);
  if (struck) fails();
  if (outcome != 0 || wanted == nullptr || std::strstr(to, wanted) == nullptr || --skipped >= 0) return outcome;
  wanted = nullptr;
  // The program's own handlers see the signal. This one must know of it on whichever thread it arrives.
  for (const int number : {SIGUSR1, SIGTERM}) {
    struct sigaction action {};
    ::sigaction(number, nullptr, &action);
    program_handler = action.sa_handler;
    action.sa_handler = pass_on;
    ::sigaction(number, &action, nullptr);
  }
  ::close(::creat("held", 0666));
  while (!signalled && ::access("held", F_OK) == 0) ::usleep(2000);
  return outcome;
}

extern "C" int remove(const char* path) noexcept {
  return is_ours(path) && strikes("remove") && fails() ? -1 : next_of<int(const char*)>("remove")(path);
}

extern "C" int fsync(int descriptor) {
  return strikes("fsync") && fails() ? -1 : static_cast<int>(::syscall(SYS_fsync, descriptor));
}

extern "C" ssize_t pread(int descriptor, void* bytes, size_t count, off_t offset) {
  return strikes("pread") && fails() ? -1 : ::syscall(SYS_pread64, descriptor, bytes, count, offset);
}

extern "C" ssize_t pwrite(int descriptor, const void* bytes, size_t count, off_t offset) {
  const bool struck = strikes("pwrite");
  const ssize_t written = ::syscall(SYS_pwrite64, descriptor, bytes, struck ? count / 2 : count, offset);
  return struck && fails() ? -1 : written;
}

extern "C" ssize_t pread64(int descriptor, void* bytes, size_t count, off64_t offset) {
  return pread(descriptor, bytes, count, offset);
}

extern "C" ssize_t pwrite64(int descriptor, const void* bytes, size_t count, off64_t offset) {
  return pwrite(descriptor, bytes, count, offset);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

void* operator new(std::size_t size) {  // NOLINT(misc-new-delete-overloads): the next library's delete still fits
  static const auto next = reinterpret_cast<void* (*)(std::size_t)>(::dlsym(RTLD_NEXT, "_Znwm"));
  static const bool chosen = is_rank("FAULT_MEMORY_RANK");
  static long left = setting("FAULT_MEMORY_AFTER");
  if (!chosen || size <= 2000 || --left >= 0) return next(size);
  if (left == -1) note("fault");
  throw std::bad_alloc();
}

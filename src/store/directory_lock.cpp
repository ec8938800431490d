#include "store/directory_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <condition_variable>
#include <csignal>
#include <cstring>
#include <fstream>
#include <mutex>

#include "support/deadline.hpp"
#include "support/error.hpp"

namespace htseries::store {
namespace {

namespace fs = std::filesystem;

constexpr auto beat = std::chrono::seconds(5);
constexpr double silence_seconds = 90;  // longer than NFS caches a file's times
constexpr double dying_seconds = 2;     // what the ranks of a killed job may take to go
constexpr auto retry_pause = std::chrono::milliseconds(100);

[[noreturn]] void refuse(const fs::path& file) {
  throw InputError({file.parent_path()},
                   "another job is using this checkpoint; wait for it, or choose another --checkpoint");
}

[[noreturn]] void unusable(const fs::path& file) {
  throw InputError({file.parent_path()}, fmt::format("cannot write a checkpoint here ({}); choose another --checkpoint",
                                                     std::strerror(errno)));
}

std::string host_name() {
  std::array<char, 256> name{};
  ::gethostname(name.data(), name.size() - 1);
  return name.data();
}

bool is_running(pid_t process) {
  std::string field;
  std::ifstream state(fmt::format("/proc/{}/stat", process));
  const bool zombie = state >> field >> field >> field && field == "Z";
  return !zombie && (::kill(process, 0) == 0 || errno == EPERM);
}

/// Returns when the named holder is known to be gone.
void outwait_holder(const fs::path& owner_file) {
  std::error_code gone;
  const auto first_seen = fs::last_write_time(owner_file, gone);
  for (const support::Stopwatch watch; !gone && watch.seconds() < silence_seconds;
       std::this_thread::sleep_for(retry_pause)) {
    std::string host;
    pid_t process = 0;
    const bool named = static_cast<bool>(std::ifstream(owner_file) >> host >> process);
    if (!named && watch.seconds() > dying_seconds) return;
    if (named && host == host_name() && !is_running(process)) return;
    const auto touched = fs::last_write_time(owner_file, gone);
    if (!gone && named && touched != first_seen) refuse(owner_file);
  }
}

}  // namespace

DirectoryLock::DirectoryLock(const fs::path& file, bool shared)
    : descriptor_(::open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) unusable(file);
  int error = 0;
  for (const support::Stopwatch watch; watch.seconds() < dying_seconds; std::this_thread::sleep_for(retry_pause)) {
    if (::flock(descriptor_, (shared ? LOCK_SH : LOCK_EX) | LOCK_NB) == 0) return;
    error = errno;
    if (error != EWOULDBLOCK) break;
  }
  ::close(descriptor_);
  descriptor_ = -1;
  if (error == EWOULDBLOCK) refuse(file);
  if (!shared) claim_by_name(file.string() + ".owner");
}

void DirectoryLock::claim_by_name(const fs::path& file) {
  const auto create = [&] { return ::open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666); };
  descriptor_ = create();
  if (descriptor_ < 0 && errno == EEXIST) {
    outwait_holder(file);
    ::unlink(file.c_str());
    descriptor_ = create();
    if (descriptor_ < 0 && errno == EEXIST) refuse(file);
  }
  if (descriptor_ < 0) unusable(file);
  owner_file_ = file;
  std::ofstream(file) << host_name() << ' ' << ::getpid() << '\n';
  heartbeat_ = std::jthread([this](const std::stop_token& stop) {
    std::mutex mutex;
    std::condition_variable_any wake;
    std::unique_lock lock(mutex);
    while (!wake.wait_for(lock, stop, beat, [&] { return stop.stop_requested(); })) ::futimens(descriptor_, nullptr);
  });
}

bool DirectoryLock::is_free(const fs::path& file) {
  const int descriptor = ::open(file.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  const bool free = ::flock(descriptor, LOCK_SH | LOCK_NB) == 0;
  ::close(descriptor);
  return free;
}

DirectoryLock::~DirectoryLock() {
  heartbeat_ = {};
  if (!owner_file_.empty()) ::unlink(owner_file_.c_str());
  if (descriptor_ >= 0) ::close(descriptor_);
}

}  // namespace htseries::store

#include "support/deadline.hpp"

#include <atomic>
#include <csignal>
#include <ctime>

#include "support/memory.hpp"

namespace htseries::support {
namespace {

std::atomic<bool> signalled{false};
static_assert(std::atomic<bool>::is_always_lock_free);

void on_signal(int /*number*/) { signalled = true; }

}  // namespace

std::chrono::nanoseconds CoreClock::now() {
  timespec time{};
  ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGUSR1, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  action.sa_flags = SA_RESTART | static_cast<int>(SA_RESETHAND);  // a second Ctrl-C ends the program at once
  sigaction(SIGINT, &action, nullptr);
}

Deadline Deadline::for_trial(double core_seconds) {
  Deadline deadline;
  deadline.core_seconds_ = core_seconds;
  return deadline;
}

bool Deadline::reached() const {
  const double now = watch_.seconds();
  if (now >= next_look_) {
    next_look_ = now + 0.1;
    used_core_time_ = core_watch_.seconds() >= core_seconds_;
    if (const double bytes = bytes_ < never ? resident_memory() : 0; bytes > bytes_) excessive_bytes_ = bytes;
  }
  return signalled || now >= seconds_ || used_core_time_ || excessive_bytes_ > 0;
}

}  // namespace htseries::support

#include "support/deadline.hpp"

#include <ctime>

#include "support/memory.hpp"

namespace htseries::support {

std::chrono::nanoseconds CoreClock::now() {
  timespec time{};
  ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

bool Deadline::reached() const {
  const double now = watch_.seconds();
  if (now >= next_look_) {
    next_look_ = now + 0.1;
    if (const double bytes = bytes_ < never ? resident_memory() : 0; bytes > bytes_) excessive_bytes_ = bytes;
  }
  return observer_->should_stop() || now >= seconds_ || excessive_bytes_ > 0;
}

}  // namespace htseries::support

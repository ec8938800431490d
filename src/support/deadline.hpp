#pragma once

#include <chrono>
#include <limits>

namespace htseries::support {

template <class Clock>
class StopwatchOn {
 public:
  [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  void restart() { start_ = Clock::now(); }

 private:
  decltype(Clock::now()) start_ = Clock::now();
};

/// The time for which the calling thread has had a core.
struct CoreClock {
  static std::chrono::nanoseconds now();
};

using Stopwatch = StopwatchOn<std::chrono::steady_clock>;

/// For trials, which must give the same plan on a crowded login node as on a free core.
using CoreStopwatch = StopwatchOn<CoreClock>;

/// Makes SIGUSR1, SIGTERM and SIGINT ask for a stop at a checkpoint. Call it before MPI starts.
void catch_stop_signals();

/// Says whether this process should stop: its time is up, or it has had a signal. Ranks may disagree.
class Deadline {
 public:
  explicit Deadline(double seconds = std::numeric_limits<double>::infinity()) : limit_(seconds) {}

  [[nodiscard]] bool reached() const;

 private:
  double limit_;
  Stopwatch watch_;
};

}  // namespace htseries::support

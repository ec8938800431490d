#pragma once

#include <chrono>
#include <limits>

#include "htseries/observer.hpp"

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

/// Says whether this process should stop: its time is up, it has outgrown its memory, or its observer says so. Ranks
/// may disagree.
class Deadline {
 public:
  static constexpr double never = std::numeric_limits<double>::infinity();

  explicit Deadline(Observer& observer, double seconds = never, double bytes = never)
      : observer_(&observer), seconds_(seconds), bytes_(bytes) {}

  [[nodiscard]] bool reached() const;

  /// The memory that was found to be too much, or 0.
  [[nodiscard]] double excessive_bytes() const { return excessive_bytes_; }

 private:
  Observer* observer_;
  double seconds_;
  double bytes_;
  Stopwatch watch_;

  // The kernel is asked ten times a second at most.
  mutable double next_look_ = 0;
  mutable double excessive_bytes_ = 0;
};

}  // namespace htseries::support

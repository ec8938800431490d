#pragma once

#include <chrono>
#include <limits>

namespace htseries::support {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  void restart() { start_ = Clock::now(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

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

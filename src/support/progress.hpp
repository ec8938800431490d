#pragma once

#include <string>

#include "support/deadline.hpp"

namespace htseries::support {

enum class ProgressStyle { none, lines, bar };

/// A bar if standard error ends on a terminal, also by way of mpirun; plain lines otherwise.
ProgressStyle automatic_progress_style();

/// Shows on standard error how far a run is, with an estimate of the time left.
class Progress {
 public:
  explicit Progress(ProgressStyle style = ProgressStyle::none) : style_(style) {}

  /// `fraction` is of the work's cost. Cheap enough to call often.
  void update(double fraction, const std::string& stage);

  /// Where an earlier job left the work. It holds until the first update.
  void start_from(double fraction, const std::string& stage) {
    fraction_ = fraction;
    stage_ = stage;
  }

  /// Makes later fractions count within [start, start + width] of the whole.
  void set_window(double start, double width) {
    start_ = start;
    width_ = width;
  }

  /// Takes the bar off the screen, before other text is printed.
  void clear();

  [[nodiscard]] double fraction() const { return fraction_; }
  [[nodiscard]] const std::string& stage() const { return stage_; }

  /// From the rate since the first update; negative while that is unknown.
  [[nodiscard]] double seconds_left() const;

 private:
  ProgressStyle style_;
  double start_ = 0;
  double width_ = 1;
  double fraction_ = 0;
  double first_fraction_ = -1;
  std::string stage_;
  bool bar_shown_ = false;
  Stopwatch since_first_;
  Stopwatch since_shown_;
};

}  // namespace htseries::support

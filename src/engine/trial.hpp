#pragma once

#include "engine/engine.hpp"

namespace htseries::engine {

/// What a piece of work takes: processor time, and memory beyond the program's own.
struct Cost {
  double seconds = 0;
  double bytes = 0;
};

/// A plan is asked for its own sake, so its trials may be longer than those with which a run starts.
constexpr double plan_trial_seconds = 3;
inline bool is_for_plan(const Resources& resources) { return resources.trial_seconds >= plan_trial_seconds; }

/// Keeps the trials of one estimate within their time and the rank's memory, and measures them. It counts only the time
/// for which this thread has had a core, so that a crowded login node gives the same plan as a free one.
class Trials final : private Observer {
 public:
  Trials(const Resources& resources, Observer& observer);

  /// Whether a trial that is expected to cost `next` is worth it, for a run that is expected to cost `whole`.
  [[nodiscard]] bool afford(const Cost& next, const Cost& whole) const;

  /// Runs `work` in this process alone, with nothing saved or shown. Gives nothing if it had to be stopped, as it is
  /// when the trials have taken twice their time or outgrow their memory. Throws Stopped if the observer says so.
  std::optional<Cost> measure(const std::function<void(Run&)>& work);

  /// Of the trial that is running.
  [[nodiscard]] Cost so_far();

 private:
  bool should_stop() override;

  Resources resources_;
  Observer& observer_;
  double room_;
  support::CoreStopwatch all_;
  support::CoreStopwatch own_;
  support::Stopwatch since_look_;
  double held_before_ = 0;
  double most_bytes_ = 0;
  bool exhausted_ = false;
};

}  // namespace htseries::engine

#include "engine/trial.hpp"

#include "support/memory.hpp"

namespace htseries::engine {
namespace {

constexpr double idle_bytes = 40e6;

// What trials may take, of the run's own cost.
constexpr double plan_time_share = 0.25;
constexpr double run_time_share = 0.04;
constexpr double memory_share = 0.1;
/// What any run may spend. The bytes lie within what every allocation adds to its estimate.
constexpr Cost trifle{0.02, 80e6};

}  // namespace

// Work is stopped only where it polls, so a third of the memory is kept for what it allocates between two polls.
Trials::Trials(const Resources& resources, Observer& observer)
    : resources_(resources), observer_(observer), room_(std::max(8e6, (resources.memory - idle_bytes) * 2 / 3)) {}

bool Trials::afford(const Cost& next, const Cost& whole) const {
  const double share = is_for_plan(resources_) ? plan_time_share : run_time_share / resources_.ranks;
  const double seconds = std::min(resources_.trial_seconds, share * whole.seconds);
  return all_.seconds() + next.seconds <= std::max(trifle.seconds, seconds) &&
         next.bytes <= std::min(room_, std::max(trifle.bytes, memory_share * whole.bytes));
}

std::optional<Cost> Trials::measure(const std::function<void(Run&)>& work) {
  held_before_ = support::resident_memory();
  most_bytes_ = 0;
  exhausted_ = false;
  own_.restart();
  std::optional<Cost> cost;
  try {
    TrialRun run(support::Deadline(*this), resources_);
    work(run);
    cost = so_far();
  } catch (const Stopped&) {
    if (observer_.should_stop()) throw;
  }
  support::release_free_memory();
  return cost;
}

Cost Trials::so_far() {
  most_bytes_ = std::max(most_bytes_, support::resident_memory() - held_before_);
  return {own_.seconds(), most_bytes_};
}

bool Trials::should_stop() {
  if (since_look_.seconds() > 0.002) {
    since_look_.restart();
    exhausted_ = so_far().bytes > room_ || all_.seconds() > 2 * resources_.trial_seconds;
  }
  return exhausted_ || observer_.should_stop();
}

}  // namespace htseries::engine

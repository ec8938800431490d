#include "engine/graphs/timing.hpp"

#include <algorithm>
#include <cmath>

#include "engine/graphs/large_half.hpp"
#include "engine/graphs/planner.hpp"
#include "engine/graphs/small_half.hpp"
#include "engine/trial.hpp"

namespace htseries::engine::graphs {
namespace {

/// A shorter trial shows mostly what does not grow with the size.
constexpr double shortest_trial = 0.004;
/// About the most that a second of either half comes to hold.
constexpr double bytes_per_second = 40e6;

/// One half, in sizes that grow up to the run's own.
struct Ladder {
  int steps;
  std::function<double(int step)> forecast;
  std::function<void(int step, Run& run)> work;
};

struct Timing {
  double forecast;
  /// The measured time over that.
  double ratio;
};

/// A ratio that has risen over the last eightfold growth is taken to go on rising, half as fast. One that has fallen
/// shows mostly the fixed costs of short trials.
double ratio_at(double forecast, const std::vector<Timing>& timings) {
  if (timings.empty()) return 1;
  const Timing& last = timings.back();
  const auto earlier = std::find_if(timings.rbegin(), timings.rend() - 1,
                                    [&](const Timing& one) { return 8 * one.forecast <= last.forecast; });
  if (3 * earlier->forecast > last.forecast || forecast <= last.forecast) return last.ratio;
  const double slope = std::log(last.ratio / earlier->ratio) / std::log(last.forecast / earlier->forecast);
  return last.ratio * std::clamp(std::pow(forecast / last.forecast, slope / 2), 1.0, 1.6);
}

/// The time of the ladder's top over its forecast, from the highest steps that are afforded.
double slowness(const Ladder& ladder, double top_seconds, double whole_seconds, const Resources& resources,
                Observer& observer) {
  Trials trials(resources, observer);
  std::vector<Timing> timings;
  for (int step = 0; step < ladder.steps; ++step) {
    const double forecast = ladder.forecast(step);
    if (forecast < shortest_trial) continue;
    const double ratio = timings.empty() ? 1 : timings.back().ratio;
    if (!trials.afford({ratio * forecast, ratio * forecast * bytes_per_second}, {ratio * whole_seconds, 0})) break;
    const auto cost = trials.measure([&](Run& run) { ladder.work(step, run); });
    if (!cost) break;
    timings.push_back({forecast, cost->seconds / forecast});
  }
  return ratio_at(top_seconds, timings);
}

}  // namespace

double timed_seconds(const Patch& patch, const Points& points, const Scheme& scheme, const Resources& resources,
                     Observer& observer) {
  const Poll poll = [&] {
    if (observer.should_stop()) throw Stopped();
  };
  const std::vector<double> small = forecast_small_half(patch, points, scheme, poll);
  const double large = forecast_large_half(patch, scheme, resources, poll);

  const Ladder clusters{
      scheme.split + 1, [&](int split) { return small[split]; },
      [&](int split, Run& run) { sum_small_terms(patch, scheme.at(scheme.orders.beta, split), points, {}, run); }};

  // The split falls with the order, so that the terms keep their proportion of loops and sites.
  const auto at = [&](int order) {
    return scheme.at(order, std::max(1, scheme.split - (scheme.orders.beta - order) / 2));
  };
  const Ladder terms{scheme.orders.beta + 1,
                     [&](int order) { return order < 2 ? 0 : forecast_large_half(patch, at(order), {}, poll); },
                     [&](int order, Run& run) {
                       sum_large_terms(patch, at(order), /*by_cores=*/false, std::min(2e8, resources.memory / 3), {},
                                       run);
                     }};

  // The lesser half may be forecast far too low, so it gets some of the other's time for trials.
  return large * slowness(terms, large, large + small.back() / 4, resources, observer) +
         small.back() * slowness(clusters, small.back(), small.back() + large / 4, resources, observer);
}

}  // namespace htseries::engine::graphs

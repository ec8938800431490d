#include "engine/graphs/timing.hpp"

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

/// The measured time over the forecast, at the highest step that is afforded.
double slowness(const Ladder& ladder, double whole_seconds, const Resources& resources, Observer& observer) {
  Trials trials(resources, observer);
  double ratio = 1;
  for (int step = 0; step < ladder.steps; ++step) {
    const double forecast = ladder.forecast(step);
    if (forecast < shortest_trial) continue;
    if (!trials.afford({ratio * forecast, ratio * forecast * bytes_per_second}, {ratio * whole_seconds, 0})) break;
    const auto cost = trials.measure([&](Run& run) { ladder.work(step, run); });
    if (!cost) break;
    ratio = cost->seconds / forecast;
  }
  return ratio;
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
  return large * slowness(terms, large + small.back() / 4, resources, observer) +
         small.back() * slowness(clusters, small.back() + large / 4, resources, observer);
}

}  // namespace htseries::engine::graphs

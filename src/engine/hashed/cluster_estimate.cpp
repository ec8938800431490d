#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/hashed/cluster_sums.hpp"
#include "engine/trial.hpp"

namespace htseries::engine::hashed {
namespace {

/// Carries the efforts of the orders from 0 on to a higher one.
class SumForecast {
 public:
  explicit SumForecast(int dimension) : is_molecule_(dimension == 0) {}

  void add(const Effort& effort, double seconds) {
    efforts_.push_back(effort);
    seconds_.push_back(seconds);
  }

  [[nodiscard]] int orders() const { return static_cast<int>(efforts_.size()); }

  /// An odd order costs little more than the one below, so the growth is that of two orders. In a molecule it falls as
  /// that of a power of the order does.
  [[nodiscard]] double at(int order, double Effort::*member) const {
    const int last = orders() - 1;
    if (order <= last) return efforts_[order].*member;
    const int back = std::min(last, 2);
    const double ratio = std::max(1.0, efforts_[last].*member / std::max(1.0, efforts_[last - back].*member));
    const double steps = is_molecule_
                             ? std::log((order + 1.0) / (last + 1)) / std::log((last + 1.0) / (last + 1 - back))
                             : 1.0 * (order - last) / back;
    return efforts_[last].*member * std::pow(ratio, steps);
  }

  /// Short trials spend most of their time on the tables of the terms. Large operators leave the cache.
  [[nodiscard]] Cost cost(int order) const {
    constexpr double cached_bytes = 2e6;
    constexpr double slowest_step = 6e-8;
    const double bytes = at(order, &Effort::operator_bytes);
    const double steps = std::max(1.0, efforts_.back().steps);
    const auto slowness = [&](double held) { return 1 + 0.3 * std::log(std::max(1.0, held / cached_bytes)); };
    const double step = std::min(slowest_step, seconds_.back() / steps / slowness(efforts_.back().operator_bytes));
    return {seconds_.back() + (at(order, &Effort::steps) - efforts_.back().steps) * step * slowness(bytes),
            1.5 * bytes + at(order, &Effort::list_bytes)};
  }

 private:
  bool is_molecule_;
  std::vector<Effort> efforts_;
  std::vector<double> seconds_;
};

}  // namespace

Estimate estimate_sum(const SpinModel& model, const Wanted& wanted, const Resources& resources, Observer& observer) {
  const int order = wanted.orders.beta;
  const int least_orders = std::min(order, 2) + 1;
  Trials trials(resources, observer);
  SumForecast forecast(model.dimension);
  for (Wanted lower = wanted; forecast.orders() <= order;) {
    lower.orders.beta = forecast.orders();
    if (forecast.orders() >= least_orders && !trials.afford(forecast.cost(lower.orders.beta), forecast.cost(order)))
      break;
    Effort effort;
    const auto cost = trials.measure([&](Run& run) { sum_clusters(model, lower, run, effort); });
    if (!cost) break;
    forecast.add(effort, cost->seconds);
  }
  if (forecast.orders() < least_orders) return {.obstacle = "not even order 2 ends in seconds and within `memory`"};
  const Cost whole = forecast.cost(order);
  const double units = forecast.at(order, &Effort::units);
  constexpr double program_bytes = 70e6;
  return {.core_seconds = whole.seconds,
          .bytes_per_rank = program_bytes + whole.bytes,
          .disk_bytes = forecast.at(order, &Effort::list_bytes),
          .bytes_per_unit = whole.bytes,
          .useful_ranks = units,
          .size = fmt::format("about {:.3g} units on small clusters", units)};
}

}  // namespace htseries::engine::hashed

#include "fit/minimum.hpp"

#include <algorithm>
#include <cmath>

#include "fit/solver.hpp"

namespace htseries::fit {
namespace {

/// Sets the scatter of each dataset, the sigmas and the score from the residuals.
void weigh(Objective& objective, Minimum& minimum, const Observations& all) {
  const auto predicted = objective.predict(minimum.values, minimum.points);
  const auto count = static_cast<double>(minimum.points.size());
  const double freedom = 1 - static_cast<double>(objective.free_parameters().size()) / count;
  std::vector<double> sums(objective.sets().size());
  std::vector<double> counts(sums.size());
  for (std::size_t i = 0; i < predicted.size(); ++i) {
    const Observation& point = minimum.points[i];
    sums[point.set] += std::pow((predicted[i].value - point.value) / point.unit, 2);
    counts[point.set] += freedom;
  }
  minimum.scatter.clear();
  for (std::size_t set = 0; set < sums.size(); ++set)
    minimum.scatter.push_back(counts[set] > 0 ? std::sqrt(sums[set] / counts[set]) : 0);
  minimum.score = 0;
  for (std::size_t i = 0; i < predicted.size(); ++i) {
    Observation& point = minimum.points[i];
    const double floor = least_deviation * point.value;
    point.sigma =
        std::hypot(minimum.scatter[point.set] * point.unit, predicted[i].error, floor / 10 + 1e-12 * point.unit);
    minimum.score += 2 * std::log(std::hypot(point.sigma, floor));
  }
  for (const Observation& point : all) {
    if (point.temperature < minimum.cut[point.set])
      minimum.score += 2 * std::log(std::hypot(cut_deviation * point.value, minimum.scatter[point.set] * point.unit,
                                               1e-6 * point.unit));
  }
}

}  // namespace

std::size_t least_points(const Objective& objective) { return objective.free_parameters().size() + 3; }

std::vector<double> trusted_from(const Objective& objective, const Observations& points,
                                 const std::vector<Value>& magnetic) {
  std::vector<double> cut(objective.sets().size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!objective.trusts(magnetic[i]))
      cut[points[i].set] = std::max(cut[points[i].set], points[i].temperature * (1 + 1e-9));
  }
  return cut;
}

std::optional<Minimum> settle(Objective& objective, Values start, const Observations& all) {
  // A point at the edge can move the couplings so that it falls out, and then back in. So later rounds only cut.
  constexpr int free_rounds = 3;
  Minimum minimum{std::move(start), {}, {}, {}};
  for (int round = 0; round < 12; ++round) {
    auto cut = trusted_from(objective, all, objective.magnetic(minimum.values, all));
    for (std::size_t set = 0; round >= free_rounds && set < cut.size(); ++set)
      cut[set] = std::max(cut[set], minimum.cut[set]);
    if (round >= free_rounds && cut == minimum.cut) break;
    minimum.cut = cut;
    minimum.points.clear();
    std::copy_if(all.begin(), all.end(), std::back_inserter(minimum.points),
                 [&](const Observation& p) { return p.temperature >= cut[p.set]; });
    if (minimum.points.size() < least_points(objective)) return std::nullopt;
    weigh(objective, minimum, all);
    minimum.values = minimise(objective, minimum.values, minimum.points, objective.free_parameters());
  }
  weigh(objective, minimum, all);
  return std::isfinite(minimum.score) ? std::optional(minimum) : std::nullopt;
}

}  // namespace htseries::fit

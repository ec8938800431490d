#include "fit/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "fit/observations.hpp"

namespace htseries::fit {
namespace {

std::vector<FittedPoint> beside_model(Objective& objective, const Values& values, const Observations& points) {
  const auto magnetic = objective.magnetic(values, points);
  const auto predicted = objective.predict(values, points);
  std::vector<FittedPoint> result;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const bool known = magnetic[i].error < 0.05 * magnetic[i].value || objective.trusts(magnetic[i]);
    result.push_back({points[i].temperature, points[i].field, points[i].value,
                      known ? predicted[i] : Value{.error = analysis::not_a_number}, 0});
  }
  return result;
}

/// Its error also holds what the parameters' errors do to it.
std::vector<FittedPoint> curve_of(Objective& objective, const Minimum& best, const Observations& points) {
  constexpr int steps = 200;
  Observations grid(steps + 1, points.front());
  for (int i = 0; i <= steps; ++i) {
    grid[i].temperature *= std::pow(points.back().temperature / points.front().temperature, 1.0 * i / steps);
    grid[i].value = analysis::not_a_number;
  }
  auto curve = beside_model(objective, best.values, grid);
  const auto varied = objective.free_parameters();
  const Values scales = objective.scales(best.values, best.points);
  const Errors linear = linear_errors(objective, best);
  Rows changes;
  for (const std::size_t index : varied) {
    Values moved = best.values;
    moved[index] += 1e-6 * scales[index];
    const auto predicted = objective.predict(moved, grid);
    auto& change = changes.emplace_back();
    for (int i = 0; i <= steps; ++i)
      change.push_back((predicted[i].value - curve[i].model.value) / (1e-6 * scales[index]) *
                       std::min(linear.parameters[index].total, 1e3 * scales[index]));
  }
  for (int i = 0; i <= steps; ++i) {
    double variance = 0;
    for (std::size_t j = 0; j < varied.size(); ++j) {
      for (std::size_t k = 0; k < varied.size(); ++k)
        variance += changes[j][i] * linear.correlations[j][k] * changes[k][i];
    }
    curve[i].model.error = std::hypot(curve[i].model.error, std::sqrt(std::max(variance, 0.0)));
  }
  return curve;
}

FittedSet summarise(Objective& objective, const Minimum& best, std::size_t index) {
  const Dataset& set = objective.sets()[index];
  Observations points = observations_of(objective.sets(), index);
  FittedSet fitted{beside_model(objective, best.values, points), curve_of(objective, best, points)};
  fitted.scatter = best.scatter[index];
  const auto in_field = objective.magnetic(best.values, points);
  for (Observation& point : points) point.field = 0;
  const auto without = objective.magnetic(best.values, points);

  auto next =
      std::find_if(best.points.begin(), best.points.end(), [&](const Observation& p) { return p.set == index; });
  double squares = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    FittedPoint& point = fitted.points[i];
    if (!is_wanted(set, point.temperature)) continue;
    if (point.temperature < best.cut[index]) {
      ++fitted.cut;
      if (objective.trusts(without[i])) ++fitted.cut_by_field;
      continue;
    }
    if (next == best.points.end() || next->set != index || next->line != points[i].line || next->value != point.value) {
      fitted.outliers.push_back(points[i].line);
      continue;
    }
    const double change = std::abs(in_field[i].value - without[i].value) + in_field[i].error - without[i].error;
    fitted.field_effect = std::max(fitted.field_effect, change / without[i].value);
    point.sigma = (next++)->sigma;
    if (fitted.used++ == 0) fitted.t_min = point.temperature;
    fitted.t_max = point.temperature;
    squares += std::pow(point.value / point.model.value - 1, 2);
  }
  if (fitted.used == 0) {
    throw InputError({set.data.file},
                     "the series reaches none of these temperatures at the fitted couplings; leave the file out");
  }
  std::sort(fitted.outliers.begin(), fitted.outliers.end());
  fitted.residual = std::sqrt(squares / static_cast<double>(fitted.used));
  return fitted;
}

double serial_correlation(const std::vector<FittedSet>& sets) {
  double products = 0;
  double squares = 0;
  for (const FittedSet& set : sets) {
    double earlier = 0;
    for (const FittedPoint& point : set.points) {
      if (point.sigma == 0) continue;
      const double residual = (point.value - point.model.value) / point.sigma;
      products += residual * std::exchange(earlier, residual);
      squares += residual * residual;
    }
  }
  return squares > 0 ? products / squares : 0;
}

std::vector<DriftStep> drift_of(Objective& objective, const Minimum& best) {
  std::vector<double> temperatures;
  for (const Observation& point : best.points) temperatures.push_back(point.temperature);
  std::sort(temperatures.begin(), temperatures.end());
  std::vector<DriftStep> steps;
  std::optional<Minimum> last = best;
  for (const double dropped : {0.0, 0.1, 0.2, 0.3, 0.45}) {
    const double t_min = temperatures[static_cast<std::size_t>(dropped * static_cast<double>(temperatures.size()))];
    if (!steps.empty() && t_min == steps.back().t_min) continue;
    Observations rest;
    std::copy_if(best.points.begin(), best.points.end(), std::back_inserter(rest),
                 [&](const auto& p) { return p.temperature >= t_min; });
    if (!steps.empty()) last = settle(objective, last->values, rest);
    if (!last) break;
    const Errors errors = linear_errors(objective, *last);
    DriftStep& step = steps.emplace_back(DriftStep{t_min, last->points.size(), {}});
    for (std::size_t i = 0; i < last->values.size(); ++i) {
      step.parameters.push_back(
          {last->values[i], std::hypot(errors.parameters[i].statistical, errors.parameters[i].series)});
    }
  }
  return steps;
}

}  // namespace

Fit fit_series(const analysis::Source& source, const Model& model, const std::vector<Dataset>& sets,
               const Options& options) {
  const auto any = [&](bool heat) {
    return std::any_of(sets.begin(), sets.end(), [&](const Dataset& s) { return s.data.is_heat == heat; });
  };
  Objective objective(source, model, sets, choose_parameters(model.couplings, options.choices, any(false), any(true)),
                      options.tolerance);
  Observations all = wanted_points(objective);
  std::vector<Rival> rivals;
  std::optional<Minimum> best;
  for (int round = 0; round < 4; ++round) {
    if (round > 0 && (!best || options.keep_outliers || !remove_outliers(objective, *best, all))) break;
    rivals = search(objective, all);
    best = rivals.empty() ? std::nullopt : settle(objective, rivals[0].values, all);
  }
  if (!best) {
    throw InputError({sets[0].data.file},
                     "too few points lie where the series can be trusted, for any couplings that come near "
                     "the data; measure to higher temperatures or in a weaker field, or use a longer series");
  }
  Fit fit;
  fit.parameters = objective.parameters();
  for (std::size_t i = 0; i < best->values.size(); ++i) fit.parameters[i].value = best->values[i];
  fit.couplings = objective.couplings();
  fit.errors = errors_of(objective, *best);
  for (std::size_t index = 0; index < sets.size(); ++index) fit.sets.push_back(summarise(objective, *best, index));
  for (const FittedSet& set : fit.sets) fit.parameters[objective.index(g)].used |= set.field_effect > 0;
  fit.points = best->points.size();
  fit.degrees_of_freedom = fit.points - objective.unknowns();
  fit.serial_correlation = serial_correlation(fit.sets);
  fit.drift = drift_of(objective, *best);
  fit.rivals.assign(rivals.begin() + 1, rivals.end());
  fit.warnings = warnings_on(fit, sets, objective.scales(best->values, best->points),
                             source.highest_field_power(series::Quantity::heat) > 2);
  return fit;
}

}  // namespace htseries::fit

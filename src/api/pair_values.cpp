#include "api/pair_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/continuation.hpp"
#include "correlations/mode_search.hpp"
#include "correlations/ordering.hpp"
#include "correlations/pair_spectrum.hpp"
#include "model/axes.hpp"
#include "model/connectivity.hpp"
#include "series/pairs.hpp"

namespace htseries::api {
namespace {

using correlations::PairCurve;
using correlations::PairSpectrum;
using correlations::Weight;

/// One for each axis of the mean, if the curves are to come from the molecule's spectrum.
std::vector<PairSpectrum> spectra_for(const PairsAtPoint& pairs, const std::string& method, bool from_series_alone) {
  const SpinModel& model = pairs.series.model;
  if (method == "exact" && true_dimension(model) > 0)
    throw InputError("`method=exact` is for molecules, and this model is infinite; leave `method` out");
  if (method != "exact" && (method != "auto" || from_series_alone || true_dimension(model) > 0)) return {};
  std::vector<PairSpectrum> spectra;
  const Axis axis = pairs.axis().value_or(Axis::z);
  for (const model::SpinAxis along : model::all_axes) {
    if (axis != Axis::powder && static_cast<int>(axis) != static_cast<int>(along)) continue;
    const int largest = spectra.emplace_back(with_axis_along_z(model, along)).largest_matrix();
    if (method == "auto" && largest > PairSpectrum::usual_limit) return {};
    if (largest > PairSpectrum::limit) {
      throw InputError(fmt::format("for pairs, `method=exact` takes up to {} states that H joins; leave `method` out",
                                   PairSpectrum::limit));
    }
  }
  return spectra;
}

void fill_from_spectra(Structure& table, std::vector<PairSpectrum>& spectra, const PairsAtPoint& pairs,
                       const std::vector<Weight>& weights, Observer& observer) {
  const Quantity quantity = table.curves[0].quantity;
  const std::vector<double> temperatures = table.curves[0].temperatures;
  std::vector<bool> wanted(pairs.series.model.sites(), table.pairs.empty());
  for (const SitePair& pair : table.pairs) wanted[pair.from] = wanted[pair.to] = true;
  const auto poll = poll_of(observer);
  for (Curve& curve : table.curves) {
    curve.values.assign(temperatures.size(), {0, 0});
    curve.notes = {"method: exact, from the molecule's levels and not from the series; the error is that of rounding"};
  }
  for (PairSpectrum& spectrum : spectra) {
    spectrum.solve(pairs.series.values, series::kind_of(quantity), wanted, poll);
    for (std::size_t t = 0; t < temperatures.size(); ++t) {
      const auto values = spectrum.at(temperatures[t]);
      const double factor =
          (quantity == Quantity::chi_q ? 1 / temperatures[t] : 1) / static_cast<double>(spectra.size());
      for (std::size_t place = 0; place < weights.size(); ++place) {
        poll();
        Value& sum = table.curves[place].values[t];
        for (std::size_t i = 0; i < values.size(); ++i) {
          const double weight = factor * weights[place](spectrum.pairs()[i]);
          sum = {sum.value + weight * values[i].value, sum.error + std::abs(weight) * values[i].error};
        }
      }
    }
  }
}

void fill_from_pairs(Structure& table, const PairsAtPoint& pairs, const std::vector<Weight>& weights,
                     const CurveOptions& options, Observer& observer) {
  const Quantity quantity = options.series.quantity;
  const auto series = pairs.table(series::kind_of(quantity));
  if (options.series.order.value_or(0) > series.order())
    throw InputError(
        fmt::format("`order`: {} is known to order {} only; give less", name_of(quantity), series.order()));
  const auto scales = pairs.scales(series);
  const std::vector<double> temperatures = table.curves[0].temperatures;
  std::vector<std::string> notes{table.pairs.empty() ? "method: mapped approximants of the series and of its logarithm"
                                                     : "method: mapped approximants of the series"};
  // A transition lies beyond the radius of convergence, which is known roughly.
  const bool may_order = scales.dimension == 3 && !options.raw &&
                         std::ranges::any_of(temperatures, [&](double t) { return t * scales.radius < 2; });
  const double ordered = may_order ? highest_ordered(pairs, observer) : 0;
  if (ordered > 0) notes.push_back(fmt::format("no values below T = {:.4g}, where the model may be ordered", ordered));
  if (ordered == 0 && scales.dimension == 3)
    notes.emplace_back("values hold only above any ordering temperature, which they need not show");

  std::map<std::vector<double>, std::size_t> first_with;
  for (std::size_t place = 0; place < weights.size(); ++place) {
    if (observer.should_stop()) throw Stopped();
    Curve& curve = table.curves[place];
    curve.order = series.order();
    curve.notes = notes;
    const auto totals = series.class_weights(weights[place]);
    auto rounded = totals;
    for (double& total : rounded) total = std::round(1e11 * total);
    if (const auto [entry, is_new] = first_with.try_emplace(std::move(rounded), place); !is_new) {
      curve.values = table.curves[entry->second].values;
      continue;
    }
    const PairCurve continued(series.sum(totals), quantity == Quantity::chi_q ? 1 : 0,
                              table.pairs.empty() ? PairCurve::Sign::positive : PairCurve::Sign::any, scales);
    if (continued.is_empty()) {
      observer.warn(
          fmt::format("a pair's series has no term up to order {}: a symmetry may make it vanish, or the pair lies too "
                      "far apart for this order",
                      series.order()));
    }
    curve.values = options.raw ? std::vector<Value>(temperatures.size()) : continued.trusted(temperatures);
    for (std::size_t t = 0; t < temperatures.size(); ++t) {
      if (options.raw) curve.values[t] = continued.raw(temperatures[t]);
      if (temperatures[t] < ordered) curve.values[t] = {analysis::not_a_number, analysis::not_a_number};
    }
  }
}

void warn_of_lost_values(const Structure& table, Observer& observer) {
  int lost = 0;
  double highest = 0;
  for (const Curve& curve : table.curves) {
    for (std::size_t t = 0; t < curve.values.size(); ++t) {
      if (!std::isnan(curve.values[t].value)) continue;
      ++lost;
      highest = std::max(highest, curve.temperatures[t]);
    }
  }
  if (lost == 0) return;
  observer.warn(
      fmt::format("no value at {} point(s), up to T = {:.4g}: the series is too short there to show that the error is "
                  "below 5%; `raw` gives the values all the same",
                  lost, highest));
}

}  // namespace

double highest_ordered(const PairsAtPoint& pairs, Observer& observer) {
  if (pairs.known_order(Channel::Kind::response) < 2) return 0;
  const auto responses = pairs.table(Channel::Kind::response);
  if (responses.order() < 2) return 0;
  const auto scales = pairs.scales(responses);
  const correlations::ModeSearch search(pairs.series.model, responses, scales.radius, poll_of(observer));
  const auto critical = critical_point_of(responses, search.leading(search.lowest_temperature()).mode, scales);
  return critical ? critical->temperature.value + 2 * critical->temperature.error : 0;
}

void fill_pair_values(Structure& table, const PairsAtPoint& pairs, const std::vector<Weight>& weights,
                      const CurveOptions& options, Observer& observer) {
  const std::string method = analysis::Method::parse(options.method).name;
  if (auto spectra = spectra_for(pairs, method, options.from_series_alone); !spectra.empty()) {
    fill_from_spectra(table, spectra, pairs, weights, observer);
  } else {
    fill_from_pairs(table, pairs, weights, options, observer);
    if (!options.raw) warn_of_lost_values(table, observer);
  }
}

}  // namespace htseries::api

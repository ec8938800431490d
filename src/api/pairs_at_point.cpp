#include "api/pairs_at_point.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "correlations/ordering.hpp"
#include "model/exchange.hpp"
#include "series/axes.hpp"
#include "series/pairs.hpp"
#include "support/text.hpp"

namespace htseries::api {
namespace {

SeriesOptions of_zero_field(const SpinModel& model, SeriesOptions options) {
  options.quantity = Quantity::heat;
  options.order = {};
  for (int i = model.exchanges(); i < model.variables(); ++i) {
    const auto is_meant = [&](const auto& set) {
      return support::lower(set.first) == support::lower(model.couplings[i]);
    };
    if (std::ranges::none_of(options.couplings, is_meant)) options.couplings.emplace_back(model.couplings[i], 1);
  }
  return options;
}

}  // namespace

PairsAtPoint::PairsAtPoint(const Result& whole, const SeriesOptions& options)
    : series(whole, of_zero_field(whole.data().series().model, options), /*needs_axis=*/false),
      whole_(whole),
      axis_(options.axis),
      order_(options.order) {
  if (order_.value_or(0) < 0) throw InputError("`order` is negative; give one from 0 on");
}

Couplings PairsAtPoint::couplings() const {
  Couplings named = series.couplings();
  named.resize(series.model.exchanges());
  return named;
}

std::optional<Axis> PairsAtPoint::axis() const {
  return spin_symmetry(series.model) == model::SpinSymmetry::su2 ? std::nullopt : std::optional(axis_);
}

const Cumulants& PairsAtPoint::cumulants() const {
  if (!cumulants_) cumulants_ = series::along(whole_.data().series(), axis_);
  return *cumulants_;
}

int PairsAtPoint::known_order(Channel::Kind kind) const { return series::pair_order(cumulants(), kind); }

correlations::PairTable PairsAtPoint::table(Channel::Kind kind, const std::vector<double>& values) const {
  const int known = known_order(kind);
  if (known < 0) {
    throw InputError(fmt::format("this series has no {}; `run()` its model with correlations = true",
                                 kind == Channel::Kind::response ? "responses of pairs" : "correlations"));
  }
  return {series.model, cumulants(), kind, values.empty() ? series.values : values,
          std::min(known, order_.value_or(known))};
}

correlations::Scales PairsAtPoint::scales(const correlations::PairTable& table,
                                          const std::vector<double>& values) const {
  const auto& own = values.empty() ? series.values : values;
  const double radius = series.source.problem(own, Quantity::heat).radius;
  return {std::min(table.radius(), radius), correlations::dimension_at(series.model, own)};
}

void check_temperatures(const std::vector<double>& temperatures) {
  constexpr std::size_t most = 1'000'000;
  for (const double temperature : temperatures) {
    check_size(temperature, "`temperatures`");
    if (temperature <= 0)
      throw InputError(fmt::format("`temperatures`: {} is not above zero; give positive temperatures", temperature));
  }
  if (temperatures.size() > most)
    throw InputError(fmt::format("`temperatures`: there are more than {}; give fewer", most));
}

std::function<void()> poll_of(Observer& observer) {
  return [&observer] {
    if (observer.should_stop()) throw Stopped();
  };
}

}  // namespace htseries::api

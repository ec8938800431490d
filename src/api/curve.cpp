#include "htseries/curve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/known_lattices.hpp"
#include "analysis/singularities.hpp"
#include "api/continued_curve.hpp"
#include "api/exact_curve.hpp"
#include "api/laboratory_units.hpp"
#include "model/connectivity.hpp"
#include "model/exchange.hpp"
#include "report/curve_text.hpp"
#include "support/checks.hpp"

namespace htseries {
namespace {

using api::SeriesAtPoint;

constexpr std::size_t most_temperatures = 1'000'000;

void check_is_of_sites(Quantity quantity) {
  if (!is_of_pairs(quantity)) return;
  throw InputError(
      fmt::format("`quantity`: {} is no function of the temperature alone; it needs a pair of sites or a "
                  "wave vector",
                  name_of(quantity)));
}

std::optional<Axis> shown_axis(const SpinModel& model, const SeriesOptions& options) {
  return spin_symmetry(model) == model::SpinSymmetry::su2 ? std::nullopt : std::optional(options.axis);
}

void check(const CurveOptions& options, const SpinModel& model) {
  check_is_of_sites(options.series.quantity);
  for (const double temperature : options.temperatures.value_or(std::vector<double>())) {
    api::check_size(temperature, "`temperatures`");
    if (temperature <= 0)
      throw InputError(fmt::format("`temperatures`: {} is not above zero; give positive temperatures", temperature));
  }
  if (options.temperatures && options.temperatures->size() > most_temperatures)
    throw InputError(fmt::format("`temperatures`: there are more than {}; give fewer", most_temperatures));
  if (options.field && options.fields) throw InputError("`field` is one field and `fields` a list; give one of them");
  if (options.fields && options.fields->empty()) throw InputError("`fields`: there are none; give some");
  for (const double field : api::fields_of(options)) api::check_size(field, options.fields ? "`fields`" : "`field`");
  support::check_positive(options.velocity, "velocity");
  support::check_positive(options.gap, "gap");
  support::check_positive(options.ground_chi, "ground_chi");
  if (!(options.low_t_exponent.value_or(1) >= 0.1 && options.low_t_exponent.value_or(1) <= 10))
    throw InputError(
        "`low_t_exponent`: give the power of T in C, from 0.1 to 10; for an activated C, give `gap` or `gapped`");
  if ((options.low_t_exponent || options.ground_chi) && (options.gap || options.gapped || options.velocity))
    throw InputError(
        "`low_t_exponent` and `ground_chi` cannot go with `velocity`, `gap` or `gapped`, which settle both; leave them "
        "out");
  support::check_finite(options.ground_energy, "ground_energy");
  if (options.ground_energy.value_or(-1) >= 0 && is_heisenberg(model))
    throw InputError("`ground_energy`: the energy at infinite temperature is 0; give a negative one, per site");
  if ((options.gap || options.gapped) && options.velocity)
    throw InputError("`velocity` is for a gapless model and `gap` for a gapped one; give one of them");
  if (options.series.quantity == Quantity::magnetization && !options.field && !options.fields)
    throw InputError("the magnetization needs a field; give `field`");
}

}  // namespace

Curve curve(const Result& result, const CurveOptions& given, Observer& observer) {
  const SpinModel& model = result.data().series().model;
  check(given, model);
  const auto molecule = api::molecule_for(model, given);
  const SeriesAtPoint series(result, given.series, /*needs_axis=*/!molecule && api::depends_on_axis(given));
  CurveOptions options = given;
  if (!model.g.empty()) {
    if (given.g != CurveOptions().g)
      throw InputError("this model has a g for each site; set those like couplings, and leave `g` out");
    if (given.units == "cgs") options.g = 1;
  }
  const CurveOptions per_site = api::with_field_as_energy(options, series.in_kelvin);
  Curve table{options.series.quantity, series.order, series.couplings(), per_site.field, {}, {}, {}};
  if (api::depends_on_axis(given)) table.axis = shown_axis(model, given.series);
  const auto temperatures = options.temperatures ? *options.temperatures : series.temperatures(40);
  const auto fields = api::fields_of(options);
  if (temperatures.size() * fields.size() > most_temperatures)
    throw InputError(
        fmt::format("`fields`: with the temperatures they make over {} points; give fewer", most_temperatures));
  for (const double temperature : temperatures) {
    table.temperatures.insert(table.temperatures.end(), fields.size(), temperature);
    if (options.fields) table.fields.insert(table.fields.end(), fields.begin(), fields.end());
  }
  table.values.resize(table.temperatures.size());
  if (molecule) {
    api::fill_exactly(table, *molecule, series.values, per_site, observer);
  } else {
    api::fill_from_series(table, result, series, per_site, observer);
  }
  api::give_units(table, options, series.in_kelvin);
  return table;
}

std::string curves_text(const Result& result, const std::vector<Curve>& curves, const std::string& format) {
  support::check_choice(format, {"tsv", "json"}, "format");
  if (curves.empty()) throw InputError("`curves`: there are none; give one or more");
  if (!curves[0].fields.empty() && std::ranges::count(curves[0].couplings, "field", &Couplings::value_type::first) > 0)
    throw InputError("`fields` needs a column 'field', which is a coupling's name here; rename that, or use `field`");
  return (format == "json" ? report::curves_as_json : report::curves_as_table)(result.name(),
                                                                               result.data().series().model, curves);
}

Poles poles(const Result& result, const SeriesOptions& options) {
  check_is_of_sites(options.quantity);
  const SeriesAtPoint series(result, options);
  auto [found, radius] = analysis::singularities_of(series.problem(options.quantity));
  Poles all{options.quantity, series.order, series.couplings(), std::move(found), radius, {}, series.in_kelvin};
  all.axis = shown_axis(series.model, options);
  if (true_dimension(series.model) == 3 && series.source.highest_field_power(Quantity::chi) >= 0) {
    all.critical = analysis::critical_point(series.problem(Quantity::chi));
    if (!all.critical)
      all.no_critical_point =
          analysis::is_ferromagnet(series.model, series.values)
              ? "the series is too short"
              : "either the series is too short, or the order has no net moment, without which chi does not diverge";
  }
  return all;
}

std::string poles_text(const Result& result, const Poles& poles) {
  return report::poles_as_table(result.name(), result.data().series().model, poles);
}

}  // namespace htseries

#include "api/continued_curve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

#include "analysis/continuation.hpp"
#include "analysis/dispersion.hpp"
#include "analysis/known_ground_states.hpp"
#include "analysis/spin_operators.hpp"
#include "analysis/strong_field.hpp"
#include "api/laboratory_units.hpp"
#include "api/pair_values.hpp"
#include "correlations/ordering.hpp"
#include "measurement/measurement.hpp"
#include "model/connectivity.hpp"
#include "model/exchange.hpp"

namespace htseries::api {
namespace {

// The smooth table costs 4^(couplings - 1) pools for each new direction.
constexpr int most_smoothed_couplings = 4;

/// The formulas for low temperatures that rest on triplets, or on a moment that H conserves.
void check_assumptions(const SeriesAtPoint& series, const CurveOptions& options) {
  const std::string method = analysis::Method::parse(options.method).name;
  const bool is_chi = options.series.quantity == Quantity::chi;
  const bool has_triplets =
      spin_symmetry(series.model) == model::SpinSymmetry::su2 && (series.model.g.empty() || !is_chi);
  if (!has_triplets && (method == "dispersion" || method == "hard-core" || method == "mean-field"))
    throw InputError(
        fmt::format("`method={}` is for isotropic models without a g for each site; leave `method` out", method));
  if (!has_triplets && is_chi && options.velocity)
    throw InputError("`velocity` settles chi at T = 0 only for an isotropic chain without g; give `ground_chi`");
  if (is_chi && (options.gap || options.gapped) && !analysis::is_conserved(series.model, options.series.axis)) {
    throw InputError(
        "M does not commute with H here, so chi stays finite at T = 0 in spite of a gap; leave `gap` and `gapped` out");
  }
}

analysis::GroundState ground_state(const SeriesAtPoint& series, const CurveOptions& options, double mean_energy,
                                   Observer& observer) {
  auto ground =
      options.from_series_alone ? analysis::GroundState() : analysis::known_ground_state(series.model, series.values);
  if (options.gap || options.gapped || options.velocity) {
    ground.gapped = !options.velocity;
    ground.gap = options.gap;
    ground.velocity = options.velocity ? std::optional(Value{*options.velocity, 0}) : std::nullopt;
    ground.susceptibility = {};
    ground.exponent = 1;
    ground.exponent_from = options.velocity ? "as for a gapless chain" : "";
  }
  if (options.low_t_exponent) {
    ground = {.energy = ground.energy,
              .susceptibility = ground.susceptibility,
              .exponent = *options.low_t_exponent,
              .exponent_from = "as given"};
    if (!ground.energy && !options.ground_energy && options.method != "entropy")
      observer.warn("`low_t_exponent` is not used without `ground_energy`; `method=entropy` estimates that");
  }
  if (options.ground_chi) ground.susceptibility = {*options.ground_chi, 0};
  if (options.ground_energy) {
    const double below_mean = *options.ground_energy - mean_energy;
    if (below_mean >= 0) {
      throw InputError(fmt::format(
          "`ground_energy`: the energy at infinite temperature is {:.6g}; give a lower one, per site", mean_energy));
    }
    if (ground.energy && std::abs(below_mean / ground.energy->value - 1) > 0.01) {
      observer.warn(fmt::format("`ground_energy` is far from the known {:.5g} per site; check the convention",
                                ground.energy->value));
    }
    ground.energy = {below_mean, 0};
  }
  std::error_code ignored;
  if (!options.dispersion.empty() && std::filesystem::exists(options.dispersion, ignored)) {
    ground.dispersion =
        analysis::dispersion_from_table(measurement::read_pairs(options.dispersion), options.dispersion);
  } else if (!options.dispersion.empty() || (ground.velocity && options.method != "auto")) {
    const Couplings named = series.couplings();
    ground.dispersion = analysis::dispersion_from_formula(
        options.dispersion.empty() ? fmt::format("{}*abs(sin(k))", ground.velocity.value().value) : options.dispersion,
        {named.begin(), named.end()});
  }
  return ground;
}

/// If H has no variance, the spins are free, and the terms that a short series lacks are known to vanish.
void lengthen_if_free(analysis::NumericSeries& problem) {
  constexpr int enough = 16;
  if (problem.order() < 2 || problem.order() >= enough || !problem.lnz[2].is_zero()) return;
  problem.series.resize(enough + 1);
  problem.lnz.resize(enough + 1);
}

/// Whether the series has only the first power of the field that does not vanish in the quantity.
bool has_one_field_power(const SeriesAtPoint& series, Quantity quantity) {
  return series.source.highest_field_power(quantity) < (quantity == Quantity::magnetization ? 3 : 2);
}

analysis::Continuation continuation(const SeriesAtPoint& series, const CurveOptions& options, Observer& observer) {
  const Quantity quantity = options.series.quantity;
  const bool in_field = is_in_field(options);
  std::vector<analysis::NumericSeries> terms{series.problem(quantity)};
  terms[0].ground = ground_state(series, options, terms[0].mean_energy, observer);
  for (int k = terms[0].field_power + 2; in_field && k <= series.source.highest_field_power(quantity); k += 2)
    terms.push_back(series.source.problem(series.values, quantity, k));
  if (analysis::Method::parse(options.method).name == "auto") std::ranges::for_each(terms, lengthen_if_free);
  if (in_field && has_one_field_power(series, quantity) && analysis::is_conserved(series.model, options.series.axis)) {
    observer.warn(
        "this series has no further power of the field, which counts as an error; run its model with field_order = 6, "
        "or with \"all\" for a strong field");
  }
  analysis::Continuation curve(terms, analysis::Method::parse(options.method), in_field,
                               series.source.effective_spin(series.values));
  if (in_field && series.source.all_fields_order() > 0) {
    const auto strong =
        std::make_shared<analysis::StrongField>(series.source.in_any_field(series.values), series.model,
                                                series.model.g.empty() ? 1 : series.model.g[0].at(series.values));
    curve.extend([strong, quantity](double beta, double field) { return strong->at(quantity, beta, field); });
  }
  if (in_field && series.source.highest_field_power(Quantity::chi) == 0 && !is_heisenberg(series.model))
    curve.doubt_truncation(series.problem(Quantity::chi));
  for (const auto& warning : curve.warnings()) observer.warn(warning);
  return curve;
}

/// What the user knows of the ground state holds at these couplings only, so it cannot enter a table over all.
/// With one coupling the pool never changes, and the table would only repeat it on a coarser grid.
bool can_be_smooth(const SeriesAtPoint& series, const CurveOptions& options) {
  return analysis::Method::parse(options.method).name == "auto" && series.order >= 4 && series.model.g.empty() &&
         series.model.variables() > 1 && series.model.variables() <= most_smoothed_couplings &&
         !(options.velocity || options.gap || options.gapped || options.ground_energy || options.low_t_exponent ||
           options.ground_chi);
}

void warn_of_gaps(const Curve& curve, double tolerance, const CurveOptions& options, const std::string& remedy,
                  Observer& observer) {
  int lost = 0;
  double highest = 0;
  for (std::size_t i = 0; i < curve.values.size(); ++i) {
    if (!std::isnan(curve.values[i].value)) continue;
    ++lost;
    highest = std::max(highest, curve.temperatures[i]);
  }
  if (lost == 0) return;
  observer.warn(
      fmt::format("no value at {} {}(s), up to T = {:.4g}: the series is too short{} there to show that the "
                  "error is below {:.0f}%; `raw` gives the values all the same{}",
                  lost, options.fields ? "point" : "temperature", highest,
                  options.field || options.fields ? " or the field too strong"
                  : options.method != "auto"      ? " or the method fails"
                                                  : "",
                  100 * tolerance, remedy));
}

void add_sum_rule(const analysis::Continuation& heat, const SpinModel& model, std::vector<std::string>& notes) {
  const auto [sum, lowest] = heat.entropy_sum();
  const double expected = series::free_entropy(model);
  if (!std::isfinite(sum) || sum == 0) return;
  notes.push_back(fmt::format(
      "entropy sum rule: the integral of C/T is {:.6g}, {:+.3f}% from ln(2S+1) = {:.6g}{}", sum,
      100 * (sum / expected - 1), expected,
      lowest > 0 ? fmt::format("; it lacks what lies below T = {:.2g}, where C is not known", lowest) : ""));
}

/// Why no power of the field beyond h^2 can be had, and what can.
std::string weak_field_remedy(const SpinModel& model, Axis axis) {
  std::string text = fmt::format("M {} does not commute with H, so the series holds only the response to a weak field",
                                 axis == Axis::powder ? "of a powder" : "along " + name_of(axis));
  for (const Axis other : {Axis::z, Axis::x, Axis::y}) {
    if (analysis::is_conserved(model, other))
      return fmt::format("{}; any field can be had with `axis={}`, from a run with field_order = \"all\"", text,
                         name_of(other));
  }
  return text + (true_dimension(model) == 0 ? "; `method=exact` takes any field" : "; take a weaker one");
}

/// Throws InputError if a weaker field has a value at this temperature. `unit` takes a field to the user's.
void refuse_field(const analysis::Continuation& continued, double temperature, double field, double unit,
                  const std::string& remedy) {
  for (int step = 1; step < 100; ++step) {
    const double weaker = field * std::pow(0.9, step);
    if (std::isnan(continued.trusted(temperature, weaker, continued.last_beta(1 / temperature, weaker)).value))
      continue;
    throw InputError(fmt::format("a field of {:.4g} is out of reach: at T = {:.4g}, fields up to {:.2g} can be had. {}",
                                 field * unit, temperature, 0.95 * std::abs(weaker) * unit, remedy));
  }
}

/// Takes away the values in zero field below an ordering temperature that the result's correlations show.
void cut_ordered(Curve& table, const Result& result, const SeriesAtPoint& series, const CurveOptions& options,
                 Observer& observer) {
  if (true_dimension(series.model) < 3 || correlations::dimension_at(series.model, series.values) < 3) return;
  const auto fields = fields_of(options);
  const auto lies_below = [&](std::size_t i, double temperature) {
    return fields[i % fields.size()] == 0 && table.temperatures[i] < temperature && !std::isnan(table.values[i].value);
  };
  // A transition lies beyond the radius of convergence, which is known roughly.
  const double safe = 2 / series.problem(Quantity::heat).radius;
  bool may_order = false;
  for (std::size_t i = 0; i < table.values.size(); ++i) may_order = may_order || lies_below(i, safe);
  if (!may_order) return;
  double ordered = 0;
  try {
    ordered = highest_ordered(PairsAtPoint(result, options.series), observer);
  } catch (const InputError&) {
    return;  // The quantity needs no axis, and the result lacks this one.
  }
  int lost = 0;
  for (std::size_t i = 0; i < table.values.size(); ++i) {
    if (!lies_below(i, ordered)) continue;
    table.values[i] = {analysis::not_a_number, analysis::not_a_number};
    ++lost;
  }
  if (lost == 0) return;
  observer.warn(
      fmt::format("no value at {} temperature(s) below T = {:.4g}, where the model may be ordered; `raw` gives the "
                  "values all the same",
                  lost, ordered));
}

/// The series are those of H less its mean.
void add_mean_energy(Curve& table, double mean) {
  for (std::size_t i = 0; i < table.values.size() && mean != 0; ++i) {
    const double shift = table.quantity == Quantity::energy ? mean : -mean / table.temperatures[i];
    table.values[i] = {table.values[i].value + shift, table.values[i].error + 1e-15 * std::abs(shift)};
  }
}

}  // namespace

void fill_from_series(Curve& table, const Result& result, const SeriesAtPoint& series, const CurveOptions& options,
                      Observer& observer) {
  const Quantity quantity = options.series.quantity;
  check_assumptions(series, options);
  analysis::Continuation continued = continuation(series, options, observer);
  std::optional<analysis::Surface::Section> section;
  if (can_be_smooth(series, options)) {
    continued.follow([&](std::size_t term, double beta) {
      if (!section) {
        std::vector<int> all(series.model.variables());
        std::iota(all.begin(), all.end(), 0);
        section = result.data().section(series.order, series.axis,
                                        {quantity, {all}, options.from_series_alone, /*values_only=*/true},
                                        series.values, is_in_field(options));
      }
      return section->term(term, beta);
    });
  }
  table.notes = continued.notes();
  if (is_in_field(options) && series.source.all_fields_order() > 0) {
    table.notes.push_back(
        fmt::format("beyond a weak field: the series to order {} in all powers of the field, continued at fixed M",
                    series.source.all_fields_order()));
  }
  if (table.values.empty()) return;
  const auto fields = fields_of(options);
  const auto [coldest, hottest] = std::ranges::minmax(table.temperatures);
  const bool is_weak_only = is_in_field(options) && !analysis::is_conserved(series.model, options.series.axis);
  // A Heisenberg molecule with unequal g has always had rows of nan.
  const bool refuses = is_weak_only && !(is_heisenberg(series.model) && true_dimension(series.model) == 0);
  for (std::size_t j = 0; j < fields.size(); ++j) {
    const double field = fields[j];
    const double last = options.raw ? analysis::infinity : continued.last_beta(1 / coldest, field);
    bool has_value = options.raw;
    for (std::size_t i = j; i < table.values.size(); i += fields.size()) {
      if (observer.should_stop()) throw Stopped();
      const double temperature = table.temperatures[i];
      table.values[i] = options.raw ? continued.raw(temperature, field) : continued.trusted(temperature, field, last);
      has_value = has_value || !std::isnan(table.values[i].value);
    }
    if (!has_value && refuses && field != 0)
      refuse_field(continued, hottest, field, 1 / field_unit(options),
                   weak_field_remedy(series.model, options.series.axis));
  }
  if (!options.raw) {
    warn_of_gaps(
        table, continued.tolerance(), options,
        is_weak_only ? ". " + weak_field_remedy(series.model, options.series.axis)
        : is_in_field(options) && series.source.all_fields_order() < 0 && !has_one_field_power(series, quantity)
            ? ", and a run with field_order = \"all\" reaches any field"
            : "",
        observer);
    cut_ordered(table, result, series, options, observer);
  }
  if (quantity == Quantity::energy || quantity == Quantity::lnz)
    add_mean_energy(table, series.problem(quantity).mean_energy);
  if (options.sum_rule && quantity == Quantity::heat && !options.field && !options.fields)
    add_sum_rule(continued, series.model, table.notes);
  const int dimension = true_dimension(series.model);
  if (dimension == 3 || (dimension == 2 && spin_symmetry(series.model) != model::SpinSymmetry::su2))
    table.notes.emplace_back("values hold only above any ordering temperature, which they need not show");
}

}  // namespace htseries::api

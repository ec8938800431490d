#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "analysis/field_surface.hpp"
#include "analysis/surface.hpp"
#include "fitting/spins.hpp"

namespace htseries::fitting {
namespace {

/// Values of the named g at which the series is continued, and the weight of its curve there.
struct Sample {
  std::vector<double> g;
  double weight;
};

/// Up to h^2, ln Z is a quadratic polynomial in the g, which a few samples settle. They lie around free electrons' 2,
/// or around equal g in units of the first, where that is a factor of M.
std::vector<Sample> samples_for(const std::vector<double>& g, bool is_relative) {
  const double centre = is_relative ? 1 : 2;
  const double step = centre / 2;
  const auto steps = [&](std::size_t i) { return (g[i] - centre) / step; };
  std::vector<Sample> samples{{std::vector(g.size(), centre), 1}};
  std::vector<std::size_t> raised(g.size());
  for (std::size_t i = is_relative ? 1 : 0; i < g.size(); ++i) {
    for (const double sign : {-1, 1}) {
      samples.push_back({samples[0].g, steps(i) * (steps(i) + sign) / 2});
      samples.back().g[i] += sign * step;
    }
    raised[i] = samples.size() - 1;
    samples[0].weight -= steps(i) * steps(i);
    for (std::size_t j = is_relative ? 1 : 0; j < i; ++j) {
      const double both = steps(i) * steps(j);
      samples.push_back({samples[raised[i]].g, both});
      samples.back().g[j] += step;
      samples[raised[i]].weight -= both;
      samples[raised[j]].weight -= both;
      samples[0].weight += both;
    }
  }
  return samples;
}

class SeriesSpins final : public Spins {
 public:
  SeriesSpins(const Subject& subject, analysis::ActiveCouplings active)
      : subject_(subject), model_(*subject.model), active_(std::move(active)) {}

  Curve curve(const Signal& signal, const Values& values, Detail detail) override {
    // A g that is a factor of M only changes the units of the field and of M.
    std::vector<double> g(values.begin() + model_.exchanges(), values.begin() + model_.variables());
    const double unit = is_relative() && g[0] != 0 ? g[0] : 1;
    for (double& own : g) own /= unit;
    Curve sum = weak_curve(signal, values, g, detail);
    const bool has_all_fields = source(signal).all_fields_order() > 0;
    if (has_all_fields && detail == Detail::in_field) sum = with_strong_fields(std::move(sum), signal, values);
    const double factor = signal.is_heat ? 1 : unit * unit;
    const bool saturates = has_all_fields && detail == Detail::rough && !signal.is_heat;
    return [this, sum, unit, factor, saturates, values](double temperature, double field) {
      const auto [value, error] = sum(temperature, std::abs(unit) * field);
      const double share = saturates ? saturated(factor * value, field, model_, values) / value : factor;
      return Value{share * value, share * error};
    };
  }

  std::vector<Values> rough_directions(const Signal& signal) override {
    const std::vector<double> g(model_.variables() - model_.exchanges());
    return surface(signal, samples_for(g, is_relative())[0].g).rough_directions();
  }
  [[nodiscard]] bool are_neighbours(const Values& own, const Values& other) const override {
    return surfaces_.begin()->second.directions().are_neighbours(own, other);
  }
  [[nodiscard]] bool is_exact() const override { return false; }

 private:
  [[nodiscard]] bool is_relative() const {
    const auto is_named = [](const model::GFactor& g) { return g.variable >= 0 || g.number.is_zero(); };
    return model_.variables() > model_.exchanges() && std::ranges::all_of(model_.g, is_named);
  }

  const analysis::Source& source(const Signal& signal) {
    const analysis::Source*& found = sources_[signal.axis];
    if (found == nullptr) found = signal.axis ? &subject_.along(*signal.axis) : subject_.source;
    if (found->order() < 4)
      throw InputError("a fit needs a series of order 4 at least; run its model to a higher order");
    return *found;
  }

  static Quantity quantity_of(const Signal& signal) {
    return signal.is_heat ? Quantity::heat : Quantity::magnetization;
  }

  analysis::Surface& surface(const Signal& signal, const std::vector<double>& g) {
    if (const auto found = surfaces_.find({signal, g}); found != surfaces_.end()) return found->second;
    if (!signal.is_heat) source(signal).check_has(Quantity::chi);
    const analysis::Surface::Settings settings{quantity_of(signal), active_, subject_.from_series_alone, false, g};
    return surfaces_.try_emplace({signal, g}, source(signal), model_, settings).first->second;
  }

  Curve weak_curve(const Signal& signal, const Values& values, const std::vector<double>& g, Detail detail) {
    const bool in_field = detail == Detail::in_field;
    auto samples = samples_for(g, is_relative());
    if (signal.is_heat && !in_field) samples = {{samples[0].g, 1}};
    std::vector<std::pair<double, analysis::Surface::Section>> sections;
    for (const auto& [own_g, weight] : samples) {
      if (weight == 0) continue;
      analysis::Surface& own = surface(signal, own_g);
      sections.emplace_back(weight, detail == Detail::rough ? own.roughly_at(values) : own.at(values, in_field));
    }
    return [in_field, sections = std::move(sections)](double temperature, double field) {
      Value sum{0, 0};
      for (const auto& [weight, section] : sections) {
        const auto [value, error] = section.at(temperature, in_field ? field : 0);
        sum = {sum.value + weight * value, sum.error + std::abs(weight) * error};
      }
      return sum;
    };
  }

  Curve with_strong_fields(Curve weak, const Signal& signal, const Values& values) {
    // What the field must add to the relative error before it is worth the cost.
    constexpr double negligible = 2e-4;
    auto& table = strong_.try_emplace(signal, source(signal), model_, quantity_of(signal), active_).first->second;
    const double g = model_.g.empty() || is_relative() ? 1 : std::abs(model_.g[0].number.to_double());
    return [weak = std::move(weak), strong = table.at(values), g, is_heat = signal.is_heat](double temperature,
                                                                                            double field) {
      const Value near = weak(temperature, field);
      if (field == 0) return near;
      return analysis::blended(near, weak(temperature, 0).error, negligible, [&] {
        const auto [value, error] = strong(temperature, g * field);
        return is_heat ? Value{value, error} : Value{g * value / field, g * error / field};
      });
    };
  }

  Subject subject_;
  const SpinModel& model_;
  analysis::ActiveCouplings active_;
  std::map<std::optional<Axis>, const analysis::Source*> sources_;
  std::map<std::pair<Signal, std::vector<double>>, analysis::Surface> surfaces_;
  std::map<Signal, analysis::FieldSurface> strong_;
};

}  // namespace

std::unique_ptr<Spins> series_spins(const Subject& subject, analysis::ActiveCouplings active) {
  return std::make_unique<SeriesSpins>(subject, std::move(active));
}

}  // namespace htseries::fitting

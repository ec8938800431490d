#include "correlations/ordering.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <boost/math/tools/roots.hpp>

#include "analysis/singularities.hpp"
#include "model/connectivity.hpp"

namespace htseries::correlations {

int dimension_at(const SpinModel& model, const std::vector<double>& values) {
  SpinModel active = model;
  std::erase_if(active.interactions,
                [&](const auto& term) { return values[term.coupling] == 0 || term.factor.is_zero(); });
  return true_dimension(active);
}

std::optional<CriticalPoint> critical_point_of(const PairTable& table, const Mode& mode, const Scales& scales) {
  const auto found = analysis::critical_point(problem_of(table.sum(mode_weight(mode)), 1, scales));
  return found && found->exponent.value > 0.9 && found->exponent.value < 1.8 ? found : std::nullopt;
}

std::vector<Value> correlation_lengths(const SpinModel& model, const PairTable& table, const std::vector<Mode>& modes,
                                       int axis, const Scales& scales, const std::vector<double>& temperatures) {
  Reals moment(table.order() + 1);
  Reals sum(table.order() + 1);
  for (const Mode& mode : modes) {
    algebra::add_series(moment, Real(1), table.sum(moment_weight(model, mode, axis)));
    algebra::add_series(sum, Real(1), table.sum(mode_weight(mode)));
  }
  const PairCurve square(algebra::series_quotient(moment, sum), 0, PairCurve::Sign::positive, scales);
  if (square.is_empty()) return std::vector(temperatures.size(), Value{0, 0});
  auto lengths = square.trusted(temperatures);
  for (Value& length : lengths) length = {std::sqrt(length.value), length.error / (2 * std::sqrt(length.value))};
  return lengths;
}

std::optional<std::vector<double>> without_weak_couplings(const SpinModel& model, const std::vector<double>& values) {
  std::vector<double> strengths(model.exchanges());
  for (const auto& term : model.interactions) {
    if (term.sites.size() < 2) continue;
    strengths[term.coupling] =
        std::max(strengths[term.coupling], std::abs(values[term.coupling] * term.factor.to_double()));
  }
  std::vector<int> rising(strengths.size());
  std::iota(rising.begin(), rising.end(), 0);
  std::erase_if(rising, [&](int coupling) { return strengths[coupling] == 0; });
  std::ranges::stable_sort(rising, {}, [&](int coupling) { return strengths[coupling]; });
  const int whole = dimension_at(model, values);
  auto kept = values;
  for (std::size_t dropped = 1; dropped < rising.size(); ++dropped) {
    kept[rising[dropped - 1]] = 0;
    const int lower = dimension_at(model, kept);
    if (lower == 0 || lower == whole || strengths[rising[dropped - 1]] > 0.3001 * strengths[rising[dropped]]) continue;
    // Those within the chains or planes come back.
    for (std::size_t i = dropped; i-- > 0;) {
      kept[rising[i]] = values[rising[i]];
      if (dimension_at(model, kept) > lower) kept[rising[i]] = 0;
    }
    return kept;
  }
  return std::nullopt;
}

// To first order, the response of two sites is -beta C J C', with C and C' those of each with itself. The field of the
// mode v is w = -J'(q) v, and the mean field's largest gain is close to (w* chi w) / (w* v), exactly so if v is right.
MeanField mean_field_of(const PairTable& whole, const PairTable& unjoined, const Mode& mode) {
  const auto sites = std::ssize(mode.amplitudes);
  std::vector<double> constants;
  constants.reserve(sites);
  for (int a = 0; a < sites; ++a)
    constants.push_back(whole.sum([&](const Pair& pair) { return pair == Pair{a, {a}} ? 1.0 : 0.0; })[0].to_double());
  MeanField field{{mode.q, std::vector<std::complex<double>>(sites)}};
  for (const PairTable* table : {&whole, &unjoined}) {
    for (std::size_t i = 0; i < table->classes().size(); ++i) {
      const double first = (table == &whole ? 1 : -1) * table->coefficient(i, 1).to_double();
      for (const auto& [from, to] : table->classes()[i]) {
        if (to == model::Site{from}) continue;
        const auto phase = phase_of(std::inner_product(mode.q.begin(), mode.q.end(), to.cell.begin(), 0.0));
        field.mode.amplitudes[from] +=
            first / (constants[from] * constants[to.index]) * phase * mode.amplitudes[to.index];
      }
    }
  }
  double square = 0;
  double overlap = 0;
  for (int a = 0; a < sites; ++a) {
    square += std::norm(field.mode.amplitudes[a]);
    overlap += (std::conj(field.mode.amplitudes[a]) * mode.amplitudes[a]).real();
  }
  if (!(overlap > 1e-3 * std::sqrt(square))) return {mode, 0};
  for (auto& amplitude : field.mode.amplitudes) amplitude /= std::sqrt(square);
  field.coupling = square / overlap;
  return field;
}

Value mean_field_temperature(const PairTable& unjoined, const MeanField& field, const Scales& scales) {
  constexpr double step = 1.03;
  const Reals terms = unjoined.sum(mode_weight(field.mode));
  const PairCurve chi(terms, 1, PairCurve::Sign::positive, scales);
  std::vector<double> falling{4 * (terms[0].to_double() * field.coupling + 1 / scales.radius)};
  while (falling.back() > 0.02 / scales.radius) falling.push_back(falling.back() / step);
  const auto values = chi.trusted(falling);
  std::size_t cold = 1;
  while (cold + 1 < values.size() && field.coupling * values[cold].value < 1) ++cold;
  if (!(field.coupling * values[cold].value >= 1)) return {falling[cold - 1], analysis::not_a_number};
  const auto excess = [&](double temperature) { return field.coupling * chi.raw(temperature).value - 1; };
  const double root = boost::math::tools::bisect(excess, falling[cold], falling[cold - 1],
                                                 boost::math::tools::eps_tolerance<double>(45))
                          .first;
  const double slope = (values[cold].value - values[cold - 1].value) / (falling[cold - 1] - falling[cold]);
  return {root, std::max(chi.raw(root).error / slope, 1e-12 * root)};
}

}  // namespace htseries::correlations

#include "engine/compressed/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "algebra/interpolation.hpp"
#include "algebra/next_term.hpp"
#include "model/exchange.hpp"
#include "model/operators.hpp"

namespace htseries::engine::compressed {
namespace {

// The primes from this place in the list on are kept for spare units and for fresh points.
constexpr std::size_t first_kept = 64;
constexpr std::size_t kept_count = 256;

std::vector<std::uint32_t> primes_for(const SpinModel& model) {
  auto all = MatrixAlgebra::primes();
  if (has_imaginary_terms(model)) std::erase_if(all, [](std::uint32_t prime) { return prime % 4 != 1; });
  auto primes = usable_primes(model, all);
  if (primes.size() + 32 < all.size()) throw InputError("the factors hold too many large primes; use simpler ones");
  return primes;
}

/// For each site, the mean square of the terms that hold it.
std::vector<double> site_variances(const SpinModel& model) {
  std::map<std::pair<int, Tensor>, double> squares;
  std::vector<double> variances(model.sites());
  for (const model::Interaction& term : model.interactions) {
    for (const auto& [tensors, coefficient] : term.op) {
      double square = (coefficient.real * coefficient.real + coefficient.imaginary * coefficient.imaginary).to_double();
      for (std::size_t i = 0; i < tensors.size(); ++i) {
        const int twice_spin = model.twice_spins[term.sites[i].index];
        const auto [entry, is_new] = squares.try_emplace({twice_spin, tensors[i]});
        if (is_new) {
          const model::SpinMatrix matrix = matrix_of(tensors[i], twice_spin);
          entry->second = (matrix * matrix.adjoint()).mean().to_double();
        }
        square *= entry->second;
      }
      for (const model::Site& site : term.sites) variances[site.index] += square * std::pow(term.factor.to_double(), 2);
    }
  }
  return variances;
}

}  // namespace

std::vector<std::uint32_t> usable_primes(const SpinModel& model, std::vector<std::uint32_t> primes) {
  Integer all = 1;
  for (const auto& term : model.interactions) {
    if (!term.factor.is_zero()) all = lcm(all, term.factor.numerator() * term.factor.denominator());
    for (const auto& [tensors, coefficient] : term.op)
      all = lcm(all, lcm(coefficient.real.denominator(), coefficient.imaginary.denominator()));
  }
  std::erase_if(primes, [&](std::uint32_t prime) { return all.residue(prime) == 0; });
  return primes;
}

int ratios_of(const SpinModel& model) {
  int last = 0;
  for (const model::Interaction& term : model.interactions) last = std::max(last, term.coupling);
  return last;
}

ModularPoint random_point(const SpinModel& model, std::uint32_t prime, Word seed) {
  ModularPoint point{prime, {}};
  for (int i = 0; i < model.variables(); ++i)
    point.couplings.push_back(1 + support::mix(support::mix(seed + 1) + i) % (prime - 1));
  return point;
}

ModularPoint simplex_point(std::uint32_t prime, const Monomial& ratios) {
  ModularPoint point{prime, {1}};
  point.couplings.insert(point.couplings.end(), ratios.begin(), ratios.end());
  return point;
}

Units::Units(const SpinModel& model, int order)
    : model_(model), simplex_(algebra::simplex_points(ratios_of(model), order)), primes_(primes_for(model)) {}

double Units::count_points(const SpinModel& model, int order) {
  return algebra::binomial(order + ratios_of(model), order).to_double();
}

int Units::expected_primes(const Unknowns& unknowns) {
  const SpinModel& model = *unknowns.model;
  const std::vector<double> variances = site_variances(model);
  // Of the scale, about a factor 2 and the 2 S + 1 come back as common divisors.
  const double growth = std::sqrt(*std::max_element(variances.begin(), variances.end())) * 2 *
                        model::factor_denominator(model).to_double();
  const int order = unknowns.order;
  const int spins = unknowns.way == Unknowns::Way::field_powers ? unknowns.field_order : 2;
  double bits = algebra::factorial(order + spins / 2).bits() + order * std::log2(std::max(growth, 1.0));
  if (unknowns.way == Unknowns::Way::field_points) {
    bits += unknowns.series();
  } else if (algebra::can_guess_term(order, ratios_of(model))) {
    bits -= order - 2;
  }
  return std::max(1, static_cast<int>(std::ceil((bits - 3) / 14)));
}

int Units::most_primes(const Unknowns& unknowns) {
  const int of_scale = unknowns.scale(unknowns.series() - 1, unknowns.order).bits() / 13;
  return 4 * expected_primes(unknowns) + 16 + 2 * std::min(unknowns.field_order, model::max_field_order) + of_scale;
}

ModularPoint Units::fresh_point(const SpinModel& model, Word seed) {
  return random_point(model, primes_for(model)[first_kept + spares + seed % (kept_count - spares)], spares + seed);
}

ModularPoint Units::point(Word unit) const {
  if (unit < spares) return random_point(model_, primes_[first_kept + unit], unit);
  Word prime = (unit - spares) / simplex_.size();
  if (prime >= first_kept) prime += kept_count;
  if (prime >= primes_.size()) {
    throw Failure(fmt::format("the coefficients exceed {} bits; use simpler factors or a lower order",
                              has_imaginary_terms(model_) ? 7000 : 18000));
  }
  return simplex_point(primes_[prime], simplex_[(unit - spares) % simplex_.size()]);
}

std::vector<PointResult> Units::spare_results(const std::map<Word, Words>& results) const {
  std::vector<PointResult> all;
  for (Word unit = 0; unit < spares; ++unit) all.push_back({point(unit), results.at(unit)});
  return all;
}

std::vector<PrimeResults> Units::prime_results(const std::map<Word, Words>& results, int primes) const {
  std::vector<PrimeResults> all;
  for (int p = 0; p < primes; ++p) {
    all.push_back({point(count(p)).prime, {}});
    for (Word unit = count(p); unit < count(p + 1); ++unit) all.back().residues.push_back(results.at(unit));
  }
  return all;
}

}  // namespace htseries::engine::compressed

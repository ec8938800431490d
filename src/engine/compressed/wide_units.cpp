#include "engine/compressed/wide_units.hpp"

#include "algebra/interpolation.hpp"

namespace htseries::engine::compressed {

WideUnits::WideUnits(const SpinModel& model, int order, const std::map<Word, Words>& results) {
  if (results.empty()) return;
  constexpr Word spares = 2;
  constexpr Word first_spare_prime = 500;
  const auto primes = usable_primes(model, algebra::primes_between((1 << 30) - (1 << 14), 1 << 30));
  const auto simplex = algebra::simplex_points(model.variables() - 1, order);
  std::map<std::uint32_t, std::vector<PointResult>> by_prime;
  for (const auto& [unit, residues] : results) {
    if (unit < spares) {
      others.push_back({random_point(model, primes.at(first_spare_prime + unit), unit), residues});
    } else {
      const std::uint32_t prime = primes.at((unit - spares) / simplex.size());
      by_prime[prime].push_back({simplex_point(prime, simplex[(unit - spares) % simplex.size()]), residues});
    }
  }
  for (const auto& [prime, units] : by_prime) {
    if (units.size() < simplex.size()) {
      others.insert(others.end(), units.begin(), units.end());
      continue;
    }
    complete.push_back({prime, {}});
    for (const PointResult& unit : units) complete.back().residues.push_back(unit.residues);
  }
}

}  // namespace htseries::engine::compressed

#pragma once

#include "engine/compressed/evaluation.hpp"

namespace htseries::engine::compressed {

/// The values of the unknowns at one point.
struct PointResult {
  ModularPoint point;
  Words residues;
};

/// The same at all points of one prime, in the order of the simplex.
struct PrimeResults {
  std::uint32_t prime;
  std::vector<Words> residues;
};

/// Those at which no factor of the model is infinite or zero.
std::vector<std::uint32_t> usable_primes(const SpinModel& model, std::vector<std::uint32_t> primes);

/// The ratios to the first variable that the points run over. Any later variable is in no term.
int ratios_of(const SpinModel& model);

ModularPoint random_point(const SpinModel& model, std::uint32_t prime, Word seed);
ModularPoint simplex_point(std::uint32_t prime, const Monomial& ratios);

/// The points at which a model is computed.
///
/// A cumulant of order n is homogeneous of degree n, so the first coupling is 1, and the others run over a simplex of
/// small whole numbers. The first units are spare: random points at primes that serve nothing else. Each further prime
/// has one unit for each point of the simplex.
class Units {
 public:
  /// Their primes exceed 13000, so a wrong polynomial of degree n passes all with a chance below (n / 13000)^5.
  static constexpr Word spares = 5;

  Units(const SpinModel& model, int order);

  /// The number of points for each prime, without listing them.
  static double count_points(const SpinModel& model, int order);

  /// The number of primes that the coefficients will probably need, from the growth of a Gaussian's moments, less the
  /// bits that can be guessed.
  static int expected_primes(const Unknowns& unknowns);

  /// If so many primes do not agree on one series, a unit is wrong.
  static int most_primes(const Unknowns& unknowns);

  /// A point that depends on `seed` alone, at a prime that no run uses.
  static ModularPoint fresh_point(const SpinModel& model, Word seed);

  [[nodiscard]] Word count(int primes) const { return spares + primes * simplex_.size(); }
  [[nodiscard]] ModularPoint point(Word unit) const;

  /// Both take the results by their units' numbers.
  [[nodiscard]] std::vector<PointResult> spare_results(const std::map<Word, Words>& results) const;
  [[nodiscard]] std::vector<PrimeResults> prime_results(const std::map<Word, Words>& results, int primes) const;

 private:
  const SpinModel& model_;
  std::vector<Monomial> simplex_;
  std::vector<std::uint32_t> primes_;
};

}  // namespace htseries::engine::compressed

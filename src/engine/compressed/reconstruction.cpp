#include "engine/compressed/reconstruction.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "algebra/interpolation.hpp"

namespace htseries::engine::compressed {
namespace {

using algebra::Modulus;

std::size_t place_of(int order, int index, int n) { return std::size_t{1} * index * (order + 1) + n; }

Integer odd_part(const Integer& number) {
  return Rational(number, algebra::power(Integer(2), number.bits())).numerator();
}

/// Numbers of least size that are known modulo `modulus`.
struct Remainders {
  std::vector<Integer> numbers;
  Integer modulus = 1;

  [[nodiscard]] int most_bits() const {
    int bits = 0;
    for (const Integer& number : numbers) bits = std::max(bits, number.bits());
    return bits;
  }

  /// Divides by 2, which the modulus does not hold.
  void halve() {
    for (Integer& number : numbers) {
      if (number.residue(2) == 1) number += number < 0 ? modulus : -modulus;
      number = quotient(number, 2);
    }
  }
};

/// For each prime, the coefficients of one polynomial at the first points of the simplex.
using Images = std::vector<std::pair<Modulus, std::vector<Residue>>>;

Images images_of(const std::vector<PrimeResults>& primes, std::span<const Monomial> points, std::size_t place) {
  Images images;
  for (const auto& [prime, residues] : primes) {
    auto& [modulus, coefficients] = images.emplace_back(Modulus(prime), std::vector<Residue>());
    std::map<Monomial, Residue> table;
    for (std::size_t i = 0; i < points.size(); ++i) table[points[i]] = static_cast<Residue>(residues[i].at(place));
    algebra::interpolate(table, modulus);
    for (const Monomial& point : points) coefficients.push_back(table.at(point));
  }
  return images;
}

Remainders joined(const Images& images, const Rational& scale) {
  Remainders all{std::vector<Integer>(images[0].second.size())};
  for (const auto& [modulus, coefficients] : images) {
    const Residue factor = modulus.of(scale);
    for (std::size_t i = 0; i < coefficients.size(); ++i) {
      all.numbers[i] =
          chinese_remainder(all.numbers[i], all.modulus, modulus.multiply(coefficients[i], factor), modulus.prime());
    }
    all.modulus *= modulus.prime();
  }
  return all;
}

// The coefficients share powers of small primes, and what is divided out needs no bits. So divisors are tried, and the
// one is kept that leaves the smallest numbers. A wrong one leaves numbers as large as the modulus.
std::vector<Integer> lift(const Images& images, const Integer& scale, const Integer& likely_divisor, int halvings) {
  std::optional<Remainders> best;
  Integer best_divisor = 1;
  for (Integer divisor : std::set{Integer(1), gcd(likely_divisor, scale), likely_divisor}) {
    Remainders tried = joined(images, Rational(scale, divisor));
    if (tried.most_bits() == 0) return tried.numbers;
    for (int i = 0; i <= halvings; ++i, divisor *= 2, tried.halve()) {
      if (!best || tried.most_bits() < best->most_bits()) std::tie(best, best_divisor) = std::tie(tried, divisor);
    }
  }
  for (Integer& number : best.value().numbers) number *= best_divisor;
  return best.value().numbers;
}

}  // namespace

std::optional<SeriesList> rebuild(const Unknowns& unknowns, const std::vector<PrimeResults>& primes,
                                  const std::vector<PointResult>& checks) {
  const SpinModel& model = *unknowns.model;
  const auto simplex = algebra::simplex_points(ratios_of(model), unknowns.order);
  SeriesList found(unknowns.series());
  for (int index = 0; index < std::ssize(found); ++index) {
    std::vector<Integer> contents;
    for (int n = 0; n <= unknowns.order; ++n) {
      // The odd part of what the last four orders had in common.
      const Integer scale = unknowns.scale(index, n);
      const Integer odd_scale = odd_part(scale);
      Integer likely = odd_scale * algebra::power(Integer(105), n);
      for (int earlier = std::max(0, n - 4); earlier < n; ++earlier) likely = gcd(likely, contents[earlier]);

      const auto points = std::span(simplex).first(static_cast<std::size_t>(Units::count_points(model, n)));
      const std::size_t place = place_of(unknowns.order, index, n);
      const auto numbers =
          lift(images_of(primes, points, place), scale, likely, scale.bits() - odd_scale.bits() + 2 * n);
      std::vector<Polynomial::Term> terms;
      Integer& content = contents.emplace_back();
      for (std::size_t i = 0; i < numbers.size(); ++i) {
        Monomial monomial{n - std::accumulate(points[i].begin(), points[i].end(), 0)};
        monomial.insert(monomial.end(), points[i].begin(), points[i].end());
        monomial.resize(model.variables());
        terms.push_back({std::move(monomial), Rational(numbers[i], scale)});
        content = gcd(content, numbers[i]);
      }
      const Polynomial& value = found[index].emplace_back(model.variables(), terms);
      for (const auto& [point, residues] : checks) {
        if (Modulus(point.prime).of(value, point.couplings) != residues.at(place)) return std::nullopt;
      }
    }
  }
  return found;
}

// The channels are linear in the unknowns, so the unit's residues may stand in for those.
std::optional<Power> first_difference(const Unknowns& unknowns, const Cumulants& cumulants, const PointResult& unit) {
  SeriesList residues(unit.residues.size() / (unknowns.order + 1));
  for (std::size_t i = 0; i < unit.residues.size(); ++i) {
    residues[i / (unknowns.order + 1)].push_back(
        Polynomial::constant(unknowns.model->variables(), static_cast<std::int64_t>(unit.residues[i])));
  }
  const Cumulants found = unknowns.cumulants_of(residues);
  const Modulus modulus(unit.point.prime);
  for (const Channel& channel : unknowns.channels()) {
    const auto value = [&](const Cumulants& all, int n) {
      return all.contains(channel) ? modulus.of(all.at(channel)[n], unit.point.couplings) : 0;
    };
    const int known = cumulants.contains(channel)            ? static_cast<int>(cumulants.at(channel).size())
                      : unknowns.way == Unknowns::Way::pairs ? unknowns.order + 1
                                                             : 0;
    for (int n = 0; n < std::min(known, unknowns.order + 1); ++n) {
      if (value(found, n) != value(cumulants, n)) return Power{n, channel.field_power};
    }
  }
  return std::nullopt;
}

}  // namespace htseries::engine::compressed

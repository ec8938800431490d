#include "engine/compressed/reconstruction.hpp"

#include <algorithm>
#include <set>

#include "algebra/interpolation.hpp"
#include "algebra/next_term.hpp"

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

  /// The differences from some numbers over a divisor, rounded toward zero.
  [[nodiscard]] Remainders less(const std::vector<Integer>& others, const Integer& divisor) const {
    Remainders rest = *this;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      if (others[i].is_zero()) continue;
      Integer& number = rest.numbers[i] -= quotient(others[i], divisor);
      number -= quotient(number, modulus) * modulus;
      if (abs(number) * 2 > modulus) number += number < 0 ? modulus : -modulus;
    }
    return rest;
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

// The coefficients share powers of small primes, and what is divided out needs no bits; nor do those that `guess` has
// right. So divisors are tried, and the one is kept that leaves the smallest differences from the guess. A wrong one
// leaves differences as large as the modulus.
std::vector<Integer> lift(const Images& images, const Integer& scale, const Integer& likely_divisor, int halvings,
                          const std::vector<Integer>& guess) {
  std::optional<Remainders> best;
  Integer best_divisor = 1;
  for (Integer divisor : std::set{Integer(1), gcd(likely_divisor, scale), likely_divisor}) {
    Remainders tried = joined(images, Rational(scale, divisor));
    if (tried.most_bits() == 0) return tried.numbers;
    for (int i = 0; i <= halvings; ++i, divisor *= 2, tried.halve()) {
      Remainders rest = tried.less(guess, divisor);
      if (!best || rest.most_bits() < best->most_bits()) std::tie(best, best_divisor) = std::tie(rest, divisor);
    }
  }
  std::vector<Integer> numbers = std::move(best.value().numbers);
  for (std::size_t i = 0; i < numbers.size(); ++i)
    numbers[i] = (numbers[i] + quotient(guess[i], best_divisor)) * best_divisor;
  return numbers;
}

/// One of the unknowns, order after order, or nothing if one of `checks` does not confirm an order.
std::optional<std::vector<Polynomial>> rebuild_series(const Unknowns& unknowns, int index,
                                                      const std::vector<PrimeResults>& primes,
                                                      const std::vector<PointResult>& checks) {
  const SpinModel& model = *unknowns.model;
  const int ratios = ratios_of(model);
  std::vector<Polynomial> found;
  std::vector<Integer> contents;
  for (int n = 0; n <= unknowns.order; ++n) {
    // The odd part of what the last four orders had in common.
    const Integer scale = unknowns.scale(index, n);
    const Integer odd_scale = odd_part(scale);
    Integer likely = odd_scale * algebra::power(Integer(105), n);
    for (int earlier = std::max(0, n - 4); earlier < n; ++earlier) likely = gcd(likely, contents[earlier]);

    const auto points = algebra::simplex_points(ratios, n);
    const std::size_t place = place_of(unknowns.order, index, n);
    const Images images = images_of(primes, points, place);
    const auto is_found_near = [&](const Polynomial& guess) {
      std::vector<Polynomial::Term> terms;
      std::vector<Integer> numbers;
      for (const Monomial& point : points) {
        terms.push_back({algebra::homogeneous(point, n, model.variables()), 0});
        const Rational scaled = guess.coefficient(terms.back().monomial) * scale;
        numbers.push_back(quotient(scaled.numerator(), scaled.denominator()));
      }
      numbers = lift(images, scale, likely, scale.bits() - odd_scale.bits() + 2 * n, numbers);
      Integer content;
      for (std::size_t i = 0; i < numbers.size(); ++i) {
        terms[i].coefficient = Rational(numbers[i], scale);
        content = gcd(content, numbers[i]);
      }
      Polynomial value(model.variables(), terms);
      for (const auto& [point, residues] : checks) {
        if (Modulus(point.prime).of(value, point.couplings) != residues.at(place)) return false;
      }
      found.push_back(std::move(value));
      contents.push_back(content);
      return true;
    };
    if (is_found_near(Polynomial(model.variables()))) continue;
    if (!algebra::can_guess_term(n, ratios) || !is_found_near(algebra::guess_next_term(found, ratios)))
      return std::nullopt;
  }
  return found;
}

}  // namespace

std::optional<SeriesList> rebuild(const Unknowns& unknowns, const std::vector<PrimeResults>& primes,
                                  const std::vector<PointResult>& checks) {
  SeriesList found;
  for (int index = 0; index < unknowns.series(); ++index) {
    auto series = rebuild_series(unknowns, index, primes, checks);
    if (!series) return std::nullopt;
    found.push_back(std::move(*series));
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

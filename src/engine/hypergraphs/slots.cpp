#include "engine/hypergraphs/slots.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace htseries::engine::hypergraphs {
namespace {

using model::ComplexRational;

/// A polynomial in the components of some spins, by the powers of x, y and z of each.
using Cartesian = std::map<std::vector<int>, ComplexRational>;

void add_product(ComplexRational& sum, const ComplexRational& a, const ComplexRational& b) {
  sum.real += a.real * b.real - a.imaginary * b.imaginary;
  sum.imaginary += a.real * b.imaginary + a.imaginary * b.real;
}

/// In Pauli matrices. It starts from (x + iy)^rank, and S^- turns x into -z, y into iz, and z into x - iy.
Cartesian harmonic(const model::Tensor& tensor) {
  Cartesian result{{{0, 0, 0}, {1}}};
  const auto moved = [](std::vector<int> powers, int from, int to) {
    if (from >= 0) --powers[from];
    ++powers[to];
    return powers;
  };
  for (int step = 0; step < 2 * tensor.rank - tensor.weight; ++step) {
    Cartesian next;
    for (const auto& [powers, coefficient] : result) {
      if (step < tensor.rank) {
        add_product(next[moved(powers, -1, 0)], coefficient, {Rational(1, 2)});
        add_product(next[moved(powers, -1, 1)], coefficient, {0, Rational(1, 2)});
        continue;
      }
      if (powers[0] > 0) add_product(next[moved(powers, 0, 2)], coefficient, {-powers[0]});
      if (powers[1] > 0) add_product(next[moved(powers, 1, 2)], coefficient, {0, powers[1]});
      if (powers[2] > 0) add_product(next[moved(powers, 2, 0)], coefficient, {powers[2]});
      if (powers[2] > 0) add_product(next[moved(powers, 2, 1)], coefficient, {0, -powers[2]});
    }
    result = std::move(next);
  }
  std::erase_if(result, [](const auto& term) { return term.second == ComplexRational{}; });
  return result;
}

/// One port after the other, so that terms merge early. Those not yet reached hold a rank, a weight and 0.
Cartesian in_components(const model::LocalOperator& op, int arity) {
  Cartesian result;
  for (const auto& [tensors, coefficient] : op) {
    std::vector<int> key;
    for (const model::Tensor& tensor : tensors) key.insert(key.end(), {tensor.rank, tensor.weight, 0});
    result[key] = coefficient;
  }
  std::map<model::Tensor, Cartesian> harmonics;
  for (int at = 0; at < 3 * arity; at += 3) {
    Cartesian next;
    for (const auto& [before, coefficient] : result) {
      const model::Tensor tensor{before[at], before[at + 1]};
      if (!harmonics.contains(tensor)) harmonics[tensor] = harmonic(tensor);
      for (std::vector<int> key = before; const auto& [powers, factor] : harmonics[tensor]) {
        std::ranges::copy(powers, key.begin() + at);
        add_product(next[key], coefficient, factor);
      }
    }
    std::erase_if(next, [](const auto& term) { return term.second == ComplexRational{}; });
    result = std::move(next);
  }
  return result;
}

std::set<int> large_spins(const Links& links) {
  std::set<int> found;
  for (int colour = 0; colour < links.colours(); ++colour) found.insert(links.twice_spin(colour));
  found.erase(1);
  return found;
}

}  // namespace

// The character is Chebyshev's polynomial of the second kind.
std::vector<Rational> slot_polynomial(int twice_spin, int slots) {
  std::vector<Rational> result(twice_spin + 1);
  for (int j = 0, k = twice_spin; k >= slots; ++j, k -= 2) {
    result[k] = Rational(algebra::binomial(twice_spin - j, j) * power(Integer(2), k) * algebra::binomial(k, slots) *
                             algebra::factorial(slots),
                         j % 2 == 0 ? twice_spin + 1 : -twice_spin - 1);
  }
  return result;
}

int Letters::variables(const Links& links, const Scheme& scheme) {
  const std::set<int> spins = large_spins(links);
  return links.couplings() + (scheme.in_field() ? std::accumulate(spins.begin(), spins.end(), 1) : 0);
}

Letters::Letters(const Links& links, const Scheme& scheme)
    : couplings_(links.couplings()), variables_(variables(links, scheme)) {
  values_.push_back(Polynomial::constant(variables_, 1));
  values_.push_back(scheme.in_field() ? Polynomial::variable(variables_, couplings_) : Polynomial(variables_));
  for (const int twice_spin : large_spins(links)) {
    first_of_slots_[twice_spin] = count();
    for (int slots = 1; slots <= twice_spin; ++slots) {
      slot_variables_.emplace_back(twice_spin, slots);
      const auto coefficients = slot_polynomial(twice_spin, slots);
      const Rational at_no_field = std::accumulate(coefficients.begin(), coefficients.end(), Rational());
      values_.push_back(scheme.in_field()
                            ? Polynomial::variable(variables_, couplings_ + static_cast<int>(slot_variables_.size()))
                            : Polynomial::constant(variables_, at_no_field));
    }
  }
  for (const LinkKind& kind : links.kinds()) add_strings(kind);
}

void Letters::add_strings(const LinkKind& kind) {
  std::map<std::vector<int>, Polynomial> forms;
  for (const auto& [coupling, op] : kind.operators) {
    for (const auto& [powers, coefficient] : in_components(op, kind.arity())) {
      require(coefficient.imaginary.is_zero(), "a term is Hermitian");
      forms.try_emplace(powers, variables_).first->second +=
          Polynomial::variable(variables_, coupling) * coefficient.real;
    }
  }
  auto& strings = strings_.emplace_back();
  Ports& ranks = ranks_.emplace_back();
  for (auto& [powers, form] : forms) {
    PauliString& string = strings.emplace_back();
    for (int port = 0; port < kind.arity(); ++port) {
      std::uint8_t rank = 0;
      for (int axis = 1; axis <= z_axis; ++axis) {
        for (int i = 0; i < powers[3 * port + axis - 1]; ++i, ++rank) {
          string.legs.push_back({port, axis});
          string.charges ^= static_cast<unsigned>(axis) << 2 * port;
        }
      }
      ranks[port] = std::max(ranks[port], rank);
    }
    require(string.legs.size() % 2 == 0, "a term is even under time reversal");
    string.negative = form.terms().at(0).coefficient < 0;
    if (string.negative) form *= Rational(-1);
    string.letter = static_cast<int>(std::find(values_.begin(), values_.end(), form) - values_.begin());
    if (string.letter == count()) values_.push_back(form);
  }
}

const Polynomial& Letters::value(const Powers& powers) {
  if (const auto found = known_.find(powers); found != known_.end()) return found->second;
  if (known_.size() > 20000) known_.clear();
  Powers fewer = powers;
  const std::size_t last = powers.find_last_not_of('\0');
  if (last == Powers::npos) return values_[of_one];
  --fewer[last];
  Polynomial product = value(fewer) * values_[last];
  return known_.emplace(powers, std::move(product)).first->second;
}

}  // namespace htseries::engine::hypergraphs

#pragma once

#include <unordered_map>

#include "engine/hypergraphs/hypergraph.hpp"
#include "engine/hypergraphs/scheme.hpp"

// A spin S as a sum of spins 1/2, its slots.
//
// Its character over 2S + 1 is a polynomial P in u = cosh(h / 2), that of a spin 1/2. So a trace over S is the same
// combination of traces over several slots, and one in which the operators share b slots has the weight
// u^b P^(b)(u) / P(u), which vanishes beyond b = 2S. A tensor of rank k is a harmonic polynomial in the Pauli matrices
// of k different slots.
namespace htseries::engine::hypergraphs {

/// A Pauli matrix on a slot of the site at a port. The axes x, y, z are 1, 2, 3, so that products go by exclusive or.
struct Leg {
  int port;
  int axis;
};
constexpr int z_axis = 3;

/// A product of legs on different slots, times a letter.
struct PauliString {
  std::vector<Leg> legs;
  /// The product of the axes at each port, in two bits each.
  unsigned charges = 0;
  int letter = 0;
  bool negative = false;
};

/// The links as sums of strings. Each factor that a trace may pick up is a letter, so that a search need only count.
class Letters {
 public:
  /// The power of each letter.
  using Powers = std::string;

  /// For 1, and for tanh(h / 2): the trace of a slot whose product is along z.
  static constexpr int of_one = 0;
  static constexpr int of_field = 1;

  Letters(const Links& links, const Scheme& scheme);

  /// Of the weights: the couplings and, in a field, one for each letter that depends on it.
  static int variables(const Links& links, const Scheme& scheme);
  [[nodiscard]] int variables() const { return variables_; }
  [[nodiscard]] int count() const { return static_cast<int>(values_.size()); }
  [[nodiscard]] const std::vector<PauliString>& strings(int kind) const { return strings_[kind]; }
  /// The most legs of a string of this kind, at each port.
  [[nodiscard]] const Ports& ranks(int kind) const { return ranks_[kind]; }
  /// For a spin above 1/2 with so many slots in use.
  [[nodiscard]] int of_slots(int twice_spin, int slots) const { return first_of_slots_[twice_spin] + slots - 1; }

  /// Valid until the next call.
  const Polynomial& value(const Powers& powers);

  /// The derivatives of a weight by h^0, h^2, ... at h = 0, in the couplings alone.
  [[nodiscard]] std::vector<Polynomial> by_field(const Polynomial& weight, int field) const;

 private:
  void add_strings(const LinkKind& kind);

  int couplings_;
  int variables_;
  std::vector<Polynomial> values_;
  std::vector<std::vector<PauliString>> strings_;
  std::vector<Ports> ranks_;
  std::array<int, model::max_twice_spin + 1> first_of_slots_{};
  /// The spin and the slots of each variable after that of tanh(h / 2).
  std::vector<std::pair<int, int>> slot_variables_;
  std::unordered_map<Powers, Polynomial> known_;
};

/// The coefficients of u^b P^(b)(u).
std::vector<Rational> slot_polynomial(int twice_spin, int slots);

}  // namespace htseries::engine::hypergraphs

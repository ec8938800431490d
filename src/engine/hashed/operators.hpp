#pragma once

#include <map>
#include <span>
#include <string>

#include "engine/hashed/terms.hpp"
#include "parallel/work_queue.hpp"

namespace htseries::engine::hashed {

/// A Hermitian operator on a cluster that one rank holds whole.
struct Operator {
  /// A polynomial in the couplings: the numbers of its monomials, rising, with their coefficients.
  using Amplitude = std::vector<std::pair<int, Integer>>;

  /// By the letters of all sites, and of the spare one.
  std::unordered_map<std::string, Amplitude> strings;
  Integer denominator = 1;

  static Operator identity(int sites);
  [[nodiscard]] double bytes() const;
};

/// Multiplies operators by terms, and takes their traces.
class OperatorAlgebra {
 public:
  /// Terms are placed by their numbers in `kinds`.
  OperatorAlgebra(const SpinModel& model, std::vector<TermKind> kinds);

  /// The number of a further kind.
  int number_of(const TermKind& kind);

  /// sum += (h x + x h) / 2, where h is the sum of the terms. A sum that has strings must have the product's
  /// denominator.
  void add_product(Operator& sum, std::span<const PlacedTerm> terms, const Operator& x, const parallel::Poll& poll);

  /// The real part of tr(a term b) / tr 1, on sites with these spins.
  Polynomial trace(const std::vector<int>& twice_spins, const Operator& a, const PlacedTerm& term, const Operator& b,
                   const parallel::Poll& poll);

  /// A measure of the work so far: look-ups of strings, and products of coefficients.
  [[nodiscard]] double steps() const { return steps_; }

 private:
  struct Action {
    Action(TermTable own, int letters);
    Action(const Action&) = delete;

    TermTable table;
    MoveCache<Integer> moves;
  };

  /// A spin's letters, with their norms times that of letter 0, which makes them whole.
  struct Species {
    Alphabet alphabet;
    std::vector<Integer> norms;
  };

  Action& action(int kind);
  int times_coupling(int monomial, int coupling);
  void count(std::size_t steps, const parallel::Poll& poll);

  /// Calls visit(image, factor) for what the term makes of the string.
  template <class Visit>
  void for_each_move(const PlacedTerm& term, MoveCache<Integer>& moves, const std::string& string, const Visit& visit);

  int variables_;
  std::map<int, Species> species_;
  std::vector<TermKind> kinds_;
  std::map<int, Action> actions_;
  std::vector<Monomial> monomials_;
  std::map<Monomial, int> numbers_;

  /// By monomial * variables + coupling; -1 where not yet known.
  std::vector<int> multiples_;
  std::string image_;
  double steps_ = 0;
  double next_poll_ = 0;
};

}  // namespace htseries::engine::hashed

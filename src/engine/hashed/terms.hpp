#pragma once

#include <functional>
#include <unordered_map>

#include "engine/hashed/alphabet.hpp"
#include "model/model.hpp"

// What a term h of H does to a string X. A power of H is Hermitian, so H^(m + 1) = (H H^m + H^m H) / 2, and only
// (h X + X h) / 2 is needed. In Hermitian letters that is the real part of h X.

namespace htseries::engine::hashed {

constexpr int most_term_sites = 4;

/// On a term's sites, and 0 beyond them.
using Letters = std::array<Letter, most_term_sites>;

template <class Factor>
struct Move {
  Letters letters;
  Factor factor;
};

/// A term, wherever it lies. A source has no coupling, or -1.
struct TermKind {
  std::vector<int> twice_spins;
  model::LocalOperator op;
  int coupling = -1;
  Rational factor = 1;

  auto operator<=>(const TermKind& other) const = default;
};
TermKind kind_of(const model::Interaction& term, const SpinModel& model);

/// The most sites of any term, but at least 2.
int widest_term(const SpinModel& model);

/// A term in a cluster. Its unused sites are a spare one after the cluster's last, whose letter is always 0.
struct PlacedTerm {
  std::array<std::uint16_t, most_term_sites> sites;
  int kind;

  auto operator<=>(const PlacedTerm& other) const = default;
};
PlacedTerm place(int kind, const std::vector<int>& sites, int spare_site);

/// What `denominator` times a term does, in whole numbers.
struct TermTable {
  int coupling = -1;
  Integer denominator = 1;

  /// No sum of the sizes of the factors of some letters' moves is larger.
  Integer growth;

  std::function<std::vector<Move<Integer>>(const Letters&)> moves;
};

/// The term must be Hermitian, and in spherical letters Heisenberg exchange.
TermTable tabulate(const TermKind& term, const std::vector<const Alphabet*>& alphabets);

/// Keeps the moves that have been asked for. Four large spins have too many letters to list them all.
template <class Factor>
class MoveCache {
 public:
  using Moves = std::vector<Move<Factor>>;

  /// The table must outlive it.
  MoveCache(const TermTable& table, int letters, std::function<Factor(const Integer&)> convert)
      : table_(&table), base_(letters), convert_(std::move(convert)) {}

  /// Valid until the next call.
  const Moves& of(const Letters& letters) {
    const std::size_t index = letters[0] + base_ * (letters[1] + base_ * (letters[2] + base_ * letters[3]));
    if (index < first_.size() && first_[index].known) return first_[index].moves;
    if (index < most_listed && index >= first_.size()) first_.resize(index + 1);
    Entry& entry = index < most_listed ? first_[index] : others_[index];
    if (!entry.known) {
      for (const auto& move : table_->moves(letters)) entry.moves.push_back({move.letters, convert_(move.factor)});
      entry.known = true;
    }
    return entry.moves;
  }

 private:
  static constexpr std::size_t most_listed = 1 << 16;

  struct Entry {
    bool known = false;
    Moves moves;
  };

  const TermTable* table_;
  std::size_t base_;
  std::function<Factor(const Integer&)> convert_;
  std::vector<Entry> first_;
  std::unordered_map<std::size_t, Entry> others_;
};

}  // namespace htseries::engine::hashed

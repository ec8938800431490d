#pragma once

#include <optional>

#include "engine/hypergraphs/moments.hpp"

namespace htseries::engine::hypergraphs {

/// sum[slot] += value.
void add_to(Marked& sum, int slot, const Polynomial& value);

/// The coefficients of terms in ln Z and in the correlation of two marks: their moments, less the products of their
/// parts' weights and moments.
class Weights {
 public:
  /// What it remembers stays within about `bytes`.
  Weights(const Links& links, const Scheme& scheme, double bytes, Meter& meter);

  struct Sum {
    Polynomial plain;
    /// For each of the scheme's insertions.
    std::vector<Marked> marked;
  };

  /// Over all terms up to the order that have each link of a shape, and no other of several sites.
  Sum of_shape(const Hypergraph& shape);

  [[nodiscard]] const Letters& letters() const { return moments_.letters(); }
  /// The terms that those sums have taken.
  [[nodiscard]] double terms() const { return terms_; }

 private:
  struct Known {
    std::optional<Polynomial> moment;
    std::optional<Polynomial> plain;
    std::array<std::optional<Marked>, 2> marked;
  };

  Known& known(const Hypergraph& term);
  void count_bytes(const Polynomial& kept);
  /// Nothing if it needs more marks.
  std::optional<Canonical> canonical_unless_void(const Hypergraph& term, int marks);

  /// Of a connected term with any labels.
  const Polynomial& moment(const Hypergraph& term);
  /// The product over its components, or nothing if that is zero.
  std::optional<Polynomial> moment_of_rest(const Hypergraph& rest);
  /// Of a term in canonical form.
  const Polynomial& plain(const Hypergraph& term);
  const Marked& marked(const Hypergraph& term, std::size_t insertion);
  /// Adds `factor`, or 1, times the marked weight of the part of a term on `members`.
  void add_marked(Marked& sum, const Canonical& part, SiteSet members, std::size_t insertion, const Polynomial* factor);

  const Links& links_;
  const Scheme& scheme_;
  std::vector<Channel::Kind> insertions_;
  Meter& meter_;
  Moments moments_;
  /// The marks that a term without insertions has.
  int field_marks_;

  /// Terms of the highest orders are part of no other, and so serve only their own shape.
  std::unordered_map<Key, Known> lasting_;
  std::unordered_map<Key, Known> passing_;
  double most_bytes_;
  double bytes_ = 0;
  std::size_t kept_ = 0;
  double terms_ = 0;
};

}  // namespace htseries::engine::hypergraphs

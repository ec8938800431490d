#pragma once

#include "model/lattice.hpp"

namespace htseries::model {

/// The pair of two sites, moved so that the first is in cell 0.
inline Pair pair_of(const Site& a, const Site& b) { return {a.index, {b.index, b.cell - a.cell}}; }

/// The classes of pairs whose correlations are equal: by a symmetry of H that turns no spin, or by exchanging the two.
class PairClasses {
 public:
  explicit PairClasses(const SpinModel& model) : symmetries_(symmetries_of(model)) {}

  /// The first member.
  [[nodiscard]] Pair representative(const Pair& pair) const;
  /// Sorted.
  [[nodiscard]] std::vector<Pair> members(const Pair& pair) const;

  [[nodiscard]] const std::vector<Symmetry>& symmetries() const { return symmetries_; }

 private:
  std::vector<Symmetry> symmetries_;
};

}  // namespace htseries::model

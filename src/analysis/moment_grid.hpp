#pragma once

#include <functional>
#include <vector>

#include "analysis/fixed_moment.hpp"

namespace htseries::analysis {

/// The magnetisations at which series are continued: mu is the sine of an angle, and the nodes lie in the middle of
/// even steps from 0 to 90 degrees. Each part is even about both ends, and is interpolated through eight nodes.
class MomentGrid {
 public:
  /// A part at a node, at the beta in question.
  using PartAt = std::function<Value(MomentPart part, int node)>;

  MomentGrid(const SpinModel& model, int nodes);

  [[nodiscard]] const FreeSpins& spins() const { return spins_; }
  [[nodiscard]] int nodes() const { return static_cast<int>(fields_.size()); }
  /// The x0 of a node.
  [[nodiscard]] double field_of(int node) const { return fields_[node]; }

  /// Those that the quantity needs.
  static std::vector<MomentPart> parts_for(Quantity quantity);

  /// Finds the m that belongs to the field, and gives the quantity per site there, for g = 1. The error holds what that
  /// of each part does to it. Not a number if a part is none, or if m falls with the field.
  [[nodiscard]] Value at(Quantity quantity, double beta, double field, const PartAt& part_at) const;

 private:
  [[nodiscard]] Value between(MomentPart part, const FreeSpins::State& state, const PartAt& part_at) const;

  FreeSpins spins_;
  std::vector<double> fields_;
};

/// Joins the sum over powers of beta h with the value at fixed m, each weighted by the inverse fourth power of its
/// error. The second is costly, and enters smoothly once the field has added `negligible` to the first one's error.
Value blended(const Value& weak, double zero_field_error, double negligible, const std::function<Value()>& strong);

}  // namespace htseries::analysis

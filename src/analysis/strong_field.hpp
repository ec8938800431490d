#pragma once

#include <map>
#include <optional>
#include <vector>

#include "analysis/moment_grid.hpp"
#include "analysis/pool.hpp"

namespace htseries::analysis {

/// A series with all orders of the field at given couplings, continued at fixed magnetisation. The approximants of a
/// node are made when it is first needed.
class StrongField {
 public:
  /// `g` is that of all sites.
  StrongField(FieldSeries series, const SpinModel& model, double g);

  /// Per site, in a field that is not zero. Not a number where nothing is known.
  Value at(Quantity quantity, double beta, double field);

 private:
  struct Node {
    std::array<NumericSeries, moment_parts> series;
    std::array<std::optional<Consensus>, moment_parts> curves{};
    /// By beta.
    std::array<std::map<double, Value>, moment_parts> values{};
  };

  Value part_at(MomentPart part, int node, double beta);

  FieldSeries series_;
  double g_;
  MomentGrid grid_;
  std::vector<std::optional<Node>> nodes_;
};

}  // namespace htseries::analysis

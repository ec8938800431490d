#pragma once

#include <functional>
#include <vector>

#include "analysis/curve_grid.hpp"
#include "analysis/moment_grid.hpp"
#include "analysis/source.hpp"

namespace htseries::analysis {

/// What Surface is for weak fields, for any field: the continuation at fixed magnetisation, as a smooth and fast
/// function of the temperature, the field and the couplings.
class FieldSurface {
 public:
  /// The source must have all orders of the field.
  FieldSurface(const Source& source, const SpinModel& model, Quantity quantity, ActiveCouplings active);
  FieldSurface(const FieldSurface&) = delete;
  FieldSurface& operator=(const FieldSurface&) = delete;

  /// Per site and for g = 1, in a field that is not zero. It must not outlive the surface.
  using Section = std::function<Value(double temperature, double field)>;
  Section at(const std::vector<double>& couplings);

 private:
  [[nodiscard]] CurveGrid::Table tabulate(const std::vector<double>& couplings, int node) const;

  const Source& source_;
  Quantity quantity_;
  std::vector<MomentPart> parts_;
  MomentGrid moments_;
  /// For each node of the moments, a curve for each part.
  CurveGrid grid_;
};

}  // namespace htseries::analysis

#pragma once

#include "api/data.hpp"
#include "htseries/curve.hpp"

namespace htseries::api {

/// A result at the couplings and the order that the options give, which are checked.
struct SeriesAtPoint {
  /// Unless it `needs_axis`, only ln Z in zero field may be used.
  SeriesAtPoint(const Result& whole, const SeriesOptions& options, bool needs_axis = true);

  /// At the lowest power of the field that does not vanish.
  [[nodiscard]] analysis::NumericSeries problem(Quantity wanted) const {
    return source.problem(values, wanted, wanted == Quantity::magnetization ? 1 : 0);
  }
  /// A range that suits the couplings, in so many steps.
  [[nodiscard]] std::vector<double> temperatures(int steps) const;
  [[nodiscard]] Couplings couplings() const;

  const SpinModel& model;
  /// Nothing if any will do.
  std::optional<Axis> axis;
  int order;
  const analysis::Source& source;
  /// In the model's order.
  std::vector<double> values;
  bool in_kelvin = false;
};

/// Those that are asked for; 0 if there is none.
std::vector<double> fields_of(const CurveOptions& options);
bool is_in_field(const CurveOptions& options);
/// Unless the model is isotropic.
bool depends_on_axis(const CurveOptions& options);

/// Throws InputError, which names `what`, unless it is 0 or of a size that leaves room for its powers.
void check_size(double value, const std::string& what);

}  // namespace htseries::api

#pragma once

#include "api/series_at_point.hpp"
#include "correlations/pair_curve.hpp"
#include "correlations/pair_table.hpp"

namespace htseries::api {

/// A result's pairs at the couplings and along the axis that the options give, which are checked. They have no g, so
/// a named one needs no value.
class PairsAtPoint {
 public:
  PairsAtPoint(const Result& whole, const SeriesOptions& options);

  /// Without the named g.
  [[nodiscard]] Couplings couplings() const;
  /// If it makes a difference.
  [[nodiscard]] std::optional<Axis> axis() const;

  // These throw InputError if the result is not known along the axis.

  /// -1 if the result lacks this kind.
  [[nodiscard]] int known_order(Channel::Kind kind) const;
  /// To the order of the options, as far as it is known; at these values, or else at the options'.
  [[nodiscard]] correlations::PairTable table(Channel::Kind kind, const std::vector<double>& values = {}) const;

  [[nodiscard]] correlations::Scales scales(const correlations::PairTable& table,
                                            const std::vector<double>& values = {}) const;

  SeriesAtPoint series;

 private:
  [[nodiscard]] const Cumulants& cumulants() const;

  const Result& whole_;
  Axis axis_;
  std::optional<int> order_;
  mutable std::optional<Cumulants> cumulants_;
};

/// Throws InputError unless all are above zero, and not too many.
void check_temperatures(const std::vector<double>& temperatures);

/// Throws Stopped once the observer asks for it.
std::function<void()> poll_of(Observer& observer);

}  // namespace htseries::api

#pragma once

#include "limit/cumulants.hpp"
#include "limit/ring.hpp"

namespace htseries::engine::hashed {

/// The model and the orders whose moments on a ring give ln Z in a field along z.
///
/// A field that H does not conserve is a term of H like any other, with one more variable and two more orders. Its
/// square then gives the static response. Such a term joins no sites, so the ring need be no longer.
class RingTask {
 public:
  RingTask(const SpinModel& given, const Orders& wanted);

  /// Whether that is so.
  static bool needs_field_term(const SpinModel& model, const Orders& orders);

  [[nodiscard]] Cumulants cumulants(limit::Moments moments) const;

  SpinModel model;
  Orders orders;
  limit::Ring ring;

 private:
  Orders wanted_;
};

}  // namespace htseries::engine::hashed

#pragma once

#include <optional>

#include "model/lattice.hpp"

// What H does to each axis of the spins.
namespace htseries::model {

inline constexpr std::array<SpinAxis, 3> all_axes = {SpinAxis::z, SpinAxis::x, SpinAxis::y};

/// The model with the spins' axes renamed in a cycle, so that `axis` becomes z.
SpinModel with_axis_along_z(const SpinModel& model, SpinAxis axis);
/// What `other` becomes in that cycle.
SpinAxis renamed(SpinAxis other, SpinAxis axis);

/// Whether M, the sum of g S along the axis, commutes with H at all couplings and g.
bool conserves(const SpinModel& model, SpinAxis axis);

/// A map of the sites that keeps the g, and leaves H as it is together with a rotation of the spins from one axis to
/// the other. Then chi is the same along both, and the correlation of two sites along `from` is that of their images
/// along `to`.
std::optional<Symmetry> axis_map(const SpinModel& model, SpinAxis from, SpinAxis to);

/// The first of each class of axes that such a map joins.
std::vector<SpinAxis> distinct_axes(const SpinModel& model, const std::vector<SpinAxis>& axes);

}  // namespace htseries::model

#pragma once

#include "engine/graphs/points.hpp"

namespace htseries::engine::graphs {

/// From the sums of both halves: inverts the inverse susceptibility in real space, and adds the equal-time
/// correlation's difference from it. Returns the channels of these kinds, for each class of pairs that is not zero.
Cumulants pair_cumulants(const SlotSeries& sums, const SpinModel& model, const Patch& patch, const Scheme& scheme,
                         const std::set<Channel::Kind>& kinds);

struct AssemblyCost {
  double seconds = 0;
  double bytes = 0;
};
/// What that takes on rank 0, roughly. It matters in three dimensions, with large cells or many couplings.
AssemblyCost pair_assembly_cost(const Patch& patch, const Points& points, int order);

}  // namespace htseries::engine::graphs

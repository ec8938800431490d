#pragma once

#include "engine/graphs/points.hpp"

namespace htseries::engine::graphs {

/// From the sums of both halves: inverts the inverse susceptibility in real space, and adds the equal-time
/// correlation's difference from it. Returns the channels of these kinds, for each class of pairs that is not zero.
Cumulants pair_cumulants(const SlotSeries& sums, const SpinModel& model, const Patch& patch, const Scheme& scheme,
                         const std::set<Channel::Kind>& kinds);

}  // namespace htseries::engine::graphs

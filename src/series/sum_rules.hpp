#pragma once

#include "series/result.hpp"

namespace htseries::series {

/// Along each axis, the responses of all pairs add up to T chi, and so do their equal-time correlations if H conserves
/// that component. Compares the sums that come from different calculations, and records that. Returns nothing if there
/// is none to compare, and otherwise whether all agree.
std::optional<bool> check_sum_rules(ResultData& result);

}  // namespace htseries::series

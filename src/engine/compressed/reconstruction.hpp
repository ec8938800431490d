#pragma once

#include "engine/compressed/units.hpp"

// The way back from the units to exact polynomials.

namespace htseries::engine::compressed {

/// The unknowns, or nothing if one of `checks` does not confirm them.
std::optional<SeriesList> rebuild(const Unknowns& unknowns, const std::vector<PrimeResults>& primes,
                                  const std::vector<PointResult>& checks);

/// Where some cumulants first differ from a unit, as far as both go. A pair that they lack is zero.
std::optional<Power> first_difference(const Unknowns& unknowns, const Cumulants& cumulants, const PointResult& unit);

}  // namespace htseries::engine::compressed

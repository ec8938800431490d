#pragma once

#include "engine/compressed/units.hpp"

// The way back from the units to exact polynomials.

namespace htseries::engine::compressed {

/// The unknowns, or nothing if one of `checks` does not confirm them.
std::optional<SeriesList> rebuild(const Unknowns& unknowns, const std::vector<PrimeResults>& primes,
                                  const std::vector<PointResult>& checks);

/// The order and the number of the first series that differs from a unit, as far as each goes.
std::optional<std::pair<int, int>> first_difference(const SeriesList& series, int order, const PointResult& unit);

}  // namespace htseries::engine::compressed

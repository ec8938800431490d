#pragma once

#include "engine/compressed/reconstruction.hpp"

namespace htseries::engine::compressed {

/// The key under which checkpoints of format 1 hold their units, which are modulo primes of 30 bits.
constexpr const char* wide_units_name = "units";

/// What those units give to a run. The state of a unit that was not finished cannot serve.
struct WideUnits {
  /// `results` are numbered as in that format: two spare units, and then all points for each prime in turn.
  WideUnits(const SpinModel& model, int order, const std::map<Word, Words>& results);

  /// The primes with all their points.
  std::vector<PrimeResults> complete;
  /// The other units, which can only confirm a series.
  std::vector<PointResult> others;
};

}  // namespace htseries::engine::compressed

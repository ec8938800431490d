#pragma once

#include "correlations/weights.hpp"

namespace htseries::correlations {

/// Throws InputError, which names the option, unless the model can take this wave vector.
void check_wave_vector(const SpinModel& model, const WaveVector& q, const char* option);

/// The wave vectors that the options ask for, and where a figure has them.
struct Places {
  std::vector<WaveVector> q;

  /// Of a path: the length of the way to each point, and to each corner.
  std::vector<double> distances{};
  std::vector<double> corners{};

  /// Of a map: its two orthogonal vectors, and how many times each it reaches from its centre. The sides are equal.
  std::array<WaveVector, 2> sides{};
  std::array<double, 2> extents{};
  int points = 0;
};

/// Throws InputError unless the options name just one kind of place, which suits the quantity and the model.
Places places_of(const SpinModel& model, const StructureOptions& options);

/// Through the points of high symmetry of a chain, a square or hexagonal plane, or a cube.
std::vector<WaveVector> usual_path(const SpinModel& model);

}  // namespace htseries::correlations

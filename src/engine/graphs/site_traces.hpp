#pragma once

#include "algebra/rational.hpp"
#include "engine/graphs/colouring.hpp"

namespace htseries::engine::graphs {

/// The traces tr(Z^power w) of one spin, for all words w with given numbers of X = S^+ + S^-, Y = S^+ - S^- and
/// Z = 2 S^z, as the smallest automaton that reads a word from the left.
///
/// A stage is the numbers of the letters read so far. What has been read matters only through its traces with all that
/// can follow. Those vectors span a lattice of low rank, in whose basis each letter is a matrix of whole numbers.
class SiteTraces {
 public:
  SiteTraces(int twice_spin, const AxisCounts& letters, int power);

  /// Stage 0 has read nothing. A letter adds its stride.
  [[nodiscard]] int stride(int axis) const { return strides_[axis]; }
  [[nodiscard]] int rank(int stage) const { return ranks_[stage]; }

  /// Row i holds basis vector i of `stage`, followed by the letter, in the basis of the next stage.
  [[nodiscard]] const std::vector<std::vector<Integer>>& step(int stage, int axis) const { return steps_[stage][axis]; }

  /// The trace of the last stage's basis vector. It is 0 if all traces vanish.
  [[nodiscard]] const Integer& last_trace() const { return last_trace_; }

 private:
  std::array<int, 4> strides_;
  std::vector<int> ranks_;
  std::vector<std::array<std::vector<std::vector<Integer>>, 3>> steps_;
  Integer last_trace_;
};

}  // namespace htseries::engine::graphs

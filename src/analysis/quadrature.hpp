#pragma once

#include <array>

namespace htseries::analysis {

/// Calls visit(x, weight) at the eight points of Gauss and Legendre's rule on [from, to].
template <class Visit>
void for_each_gauss_point(double from, double to, const Visit& visit) {
  constexpr std::array nodes = {0.1834346424956498, 0.5255324099163290, 0.7966664774136267, 0.9602898564975363};
  constexpr std::array weights = {0.3626837833783620, 0.3137066458778873, 0.2223810344533745, 0.1012285362903763};
  const double half = (to - from) / 2;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    visit(from + half * (1 - nodes[i]), half * weights[i]);
    visit(from + half * (1 + nodes[i]), half * weights[i]);
  }
}

}  // namespace htseries::analysis

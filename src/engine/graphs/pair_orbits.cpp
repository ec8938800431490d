#include "engine/graphs/pair_orbits.hpp"

namespace htseries::engine::graphs {

PairOrbits::PairOrbits(const Patch& patch, int farthest)
    : patch_(patch), origin_(patch.number({})), numbers_(patch.lattice().sites(), std::vector<int>(patch.size(), -1)) {
  std::vector<std::vector<std::pair<int, int>>> by_distance(farthest + 1);
  for (int from = 0; from < patch.lattice().sites(); ++from) {
    by_distance[0].emplace_back(from, origin_ + from);
    const Patch::View view(patch, origin_ + from);
    for (int to = 0; to < patch.size(); ++to) {
      const int distance = std::countr_zero(view.walks(to));
      if (distance <= farthest && to != origin_ + from) by_distance[distance].emplace_back(from, to);
    }
  }
  for (int distance = 0; distance <= farthest; ++distance) {
    for (const auto& [from, to] : by_distance[distance]) {
      if (numbers_[from][to] < 0) add_orbit({from, patch.site(to)}, distance);
    }
  }
}

void PairOrbits::add_orbit(const Member& pair, int distance) {
  Orbit orbit{distance, {}};
  for (const model::Symmetry& symmetry : patch_.symmetries()) {
    const model::Site first = symmetry({pair.from, {}});
    const model::Site second = symmetry(pair.to);
    for (const auto& [a, b] : {std::pair(first, second), std::pair(second, first)}) {
      const Member image{a.index, {b.index, model::operator-(b.cell, a.cell)}};
      if (std::exchange(numbers_[image.from][patch_.number(image.to)], size()) < 0) orbit.members.push_back(image);
    }
  }
  orbits_.push_back(std::move(orbit));
}

int PairOrbits::within(int distance) const {
  const auto is_near = [&](const Orbit& orbit) { return orbit.distance <= distance; };
  return static_cast<int>(std::partition_point(orbits_.begin(), orbits_.end(), is_near) - orbits_.begin());
}

int PairOrbits::of(const Member& pair) const {
  const int to = patch_.number(pair.to);
  return to >= 0 && to < patch_.size() && patch_.site(to) == pair.to ? numbers_[pair.from][to] : -1;
}

}  // namespace htseries::engine::graphs

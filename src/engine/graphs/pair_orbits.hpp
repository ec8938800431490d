#pragma once

#include "engine/graphs/patch.hpp"

namespace htseries::engine::graphs {

/// A patch's pairs of sites, in orbits under its symmetries and the exchange of the two. They are numbered by rising
/// distance, which is the number of links on the shortest path.
class PairOrbits {
 public:
  struct Member {
    /// A site of cell 0.
    int from;
    model::Site to;
  };
  struct Orbit {
    int distance;
    /// Ordered pairs, so a pair of two sites is there from both ends.
    std::vector<Member> members;
  };

  /// Of the pairs that are at most so far apart. That is within the patch's order.
  PairOrbits(const Patch& patch, int farthest);

  [[nodiscard]] int size() const { return static_cast<int>(orbits_.size()); }
  [[nodiscard]] const Orbit& operator[](int orbit) const { return orbits_[orbit]; }
  /// The number of orbits up to a distance.
  [[nodiscard]] int within(int distance) const;
  /// Or -1, if the two are too far apart.
  [[nodiscard]] int of(const Member& pair) const;

  /// The orbits of one site's pairs with those that are near enough.
  class View {
   public:
    View() = default;
    View(const PairOrbits& orbits, int from)
        : numbers_(orbits.numbers_[orbits.patch_.index_in_cell(from)].data()),
          shift_(orbits.origin_ - from + orbits.patch_.index_in_cell(from)) {}

    int operator()(int to) const { return numbers_[to + shift_]; }

   private:
    const int* numbers_ = nullptr;
    std::ptrdiff_t shift_ = 0;
  };

 private:
  void add_orbit(const Member& pair, int distance);

  const Patch& patch_;
  int origin_;
  std::vector<Orbit> orbits_;
  /// For each site of cell 0 and each site.
  std::vector<std::vector<int>> numbers_;
};

}  // namespace htseries::engine::graphs

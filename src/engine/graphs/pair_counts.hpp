#pragma once

#include "engine/graphs/numbering.hpp"
#include "engine/graphs/pair_orbits.hpp"
#include "engine/graphs/turns.hpp"

namespace htseries::engine::graphs {

/// Counts a graph's embeddings by the orbit on which each pair of its vertices falls. It follows the search for them:
/// a pair is fixed once its later vertex is placed, and is credited once with all that is found from there on.
class PairCounts {
 public:
  struct Count {
    std::uint32_t pattern;
    /// The pair_number of two vertices.
    int pair;
    int orbit;
    std::int64_t count;
  };

  explicit PairCounts(const PairOrbits& orbits) : orbits_(orbits) {}

  /// `wanted` has each vertex's partners. With `one_pattern`, its number is 0.
  void start(const Graph& graph, const Few<Turn>& turns, const PerVertex<Mask>& wanted, bool one_pattern);

  void enter(int turn, int site) {
    Level& level = levels_[turn];
    level.site = site;
    level.view = {orbits_, site};
    level.mark = mark_;
    open_turns_ = turn + 1;
  }
  void add(std::int64_t count) { mark_ += count; }
  void add(std::size_t pattern, std::int64_t count);
  void leave(int turn) {
    if (mark_ != levels_[turn].mark) one_pattern_ ? credit_total(levels_[turn]) : credit_patterns(levels_[turn]);
    open_turns_ = turn;
  }

  [[nodiscard]] bool is_full() const { return counts_.size() >= 1 << 17; }
  /// All that was found since the last call, by rising pattern. Patterns may then be numbered afresh.
  std::vector<Count> take();

 private:
  struct Level {
    /// Turns up to this one, each with the number of the two vertices' pair.
    Few<std::pair<int, int>> partners;
    int site;
    PairOrbits::View view;
    /// mark_ when the site was placed.
    std::int64_t mark;
  };

  void credit_total(const Level& level);
  void credit_patterns(const Level& level);
  void clear();

  const PairOrbits& orbits_;
  std::array<Level, max_vertices> levels_{};
  int open_turns_ = 0;
  bool one_pattern_ = true;
  /// With one pattern the sum of all counts, or else the size of found_.
  std::int64_t mark_ = 0;

  /// With one pattern: a table by pair and orbit, and the cells that may not be zero.
  std::size_t stride_ = 0;
  std::vector<std::int64_t> table_;
  std::vector<std::size_t> touched_;

  /// With several: their counts under the open turns, and where in that list each may be.
  std::vector<std::pair<std::uint32_t, std::int64_t>> found_;
  std::vector<std::size_t> places_;
  Numbering cells_;
  std::vector<Count> counts_;
};

}  // namespace htseries::engine::graphs

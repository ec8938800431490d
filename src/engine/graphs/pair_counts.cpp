#include "engine/graphs/pair_counts.hpp"

#include <numeric>

namespace htseries::engine::graphs {
namespace {

/// The most edges between a vertex and one of its partners.
int farthest_partner(const Graph& graph, const PerVertex<Mask>& wanted) {
  int farthest = 0;
  for (int v = 1; v < graph.vertices(); ++v) {
    const auto distances = graph.distances(v);
    for (const int other : Members{wanted[v] & below(v)}) farthest = std::max<int>(farthest, distances[other]);
  }
  return farthest;
}

}  // namespace

void PairCounts::start(const Graph& graph, const Few<Turn>& turns, const PerVertex<Mask>& wanted, bool one_pattern) {
  clear();  // a poll may have thrown
  open_turns_ = 0;
  one_pattern_ = one_pattern;
  for (int turn = 0; turn < std::ssize(turns); ++turn) {
    levels_[turn].partners.clear();
    for (int other = 0; other <= turn; ++other) {
      const int a = turns[turn].vertex;
      const int b = turns[other].vertex;
      if (has(wanted[a], b)) levels_[turn].partners.emplace_back(other, pair_number(a, b));
    }
  }
  if (!one_pattern) return;
  stride_ = orbits_.within(farthest_partner(graph, wanted));
  table_.resize(std::max(table_.size(), stride_ * pair_number(graph.vertices(), 0)));
}

void PairCounts::add(std::size_t pattern, std::int64_t count) {
  if (pattern >= places_.size()) places_.resize(2 * pattern + 1);
  found_.emplace_back(pattern, count);
  ++mark_;
}

void PairCounts::credit_total(const Level& level) {
  const std::int64_t count = mark_ - level.mark;
  for (const auto& [other, pair] : level.partners) {
    const std::size_t cell = pair * stride_ + level.view(levels_[other].site);
    if (table_[cell] == 0) touched_.push_back(cell);
    table_[cell] += count;
  }
}

void PairCounts::credit_patterns(const Level& level) {
  const auto first = static_cast<std::size_t>(level.mark);
  std::size_t end = first;
  for (std::size_t i = first; i < found_.size(); ++i) {
    std::size_t& place = places_[found_[i].first];
    if (place >= first && place < end && found_[place].first == found_[i].first) {
      found_[place].second += found_[i].second;
    } else {
      found_[place = end++] = found_[i];
    }
  }
  found_.resize(end);
  mark_ = static_cast<std::int64_t>(end);
  for (const auto& [other, pair] : level.partners) {
    const int orbit = level.view(levels_[other].site);
    for (const auto& [pattern, count] : std::span(found_).subspan(first)) {
      const std::size_t cell = cells_(Word{pattern} << 42 | static_cast<Word>(orbit) << 10 | static_cast<Word>(pair));
      if (cell == counts_.size()) counts_.push_back({pattern, pair, orbit, 0});
      counts_[cell].count += count;
    }
  }
}

std::vector<PairCounts::Count> PairCounts::take() {
  const int open = open_turns_;
  while (open_turns_ > 0) leave(open_turns_ - 1);
  open_turns_ = open;
  for (const std::size_t cell : touched_) {
    if (const std::int64_t count = std::exchange(table_[cell], 0); count != 0)
      counts_.push_back({0, static_cast<int>(cell / stride_), static_cast<int>(cell % stride_), count});
  }
  std::vector<std::size_t> starts(2);
  for (const Count& count : counts_) {
    if (count.pattern + 2 > starts.size()) starts.resize(count.pattern + 2);
    ++starts[count.pattern + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Count> sorted(counts_.size());
  for (const Count& count : counts_) sorted[starts[count.pattern]++] = count;
  clear();
  return sorted;
}

void PairCounts::clear() {
  for (const std::size_t cell : touched_) table_[cell] = 0;
  touched_.clear();
  found_.clear();
  if (cells_.size() > 0) cells_ = {};
  counts_.clear();
  mark_ = 0;
  for (Level& level : levels_) level.mark = 0;
}

}  // namespace htseries::engine::graphs

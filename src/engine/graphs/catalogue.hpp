#pragma once

#include "engine/graphs/embedding.hpp"

namespace htseries::engine::graphs {

/// Runs one function on each of a list of graphs, as logged units on all ranks.
class Stage {
 public:
  using Task = std::function<void(std::span<const GraphKey> some, WordWriter& out, const Poll& poll)>;

  /// The stage covers [start, start + share] of the run's progress.
  Stage(Run& run, std::string name, double start, double share)
      : run_(run), name_(std::move(name)), start_(start), share_(share) {}

  /// What the tasks wrote, in the order of the graphs, on every rank. Collective.
  [[nodiscard]] Words map(const std::vector<GraphKey>& graphs, const Task& task) const;

  /// The same for tasks that write keys: those, sorted, and each once.
  [[nodiscard]] std::vector<GraphKey> collect(const std::vector<GraphKey>& graphs, const Task& task) const;

 private:
  Run& run_;
  std::string name_;
  double start_;
  double share_;
};

/// The connected graphs of single bonds that fit the lattice, but for some that cannot contribute. Collective.
std::vector<GraphKey> list_shapes(const Patch& patch, const Orders& orders, Run& run);

/// Visits the shape with each choice of its edges' numbers of bonds that can contribute.
void for_each_term(Graph shape, const Orders& orders, const std::function<void(const Graph&)>& visit);

}  // namespace htseries::engine::graphs

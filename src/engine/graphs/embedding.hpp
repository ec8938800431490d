#pragma once

#include <random>

#include "engine/graphs/pair_counts.hpp"
#include "engine/graphs/stabilisers.hpp"

namespace htseries::engine::graphs {

/// A number of embeddings that are alike, and one of them.
struct Pattern {
  /// Of the link under each edge, and of the site under each vertex.
  std::array<std::uint16_t, 32> kinds;
  PerVertex<std::uint8_t> colours;
  std::uint64_t count;
};

/// Finds the one-to-one maps of a connected graph's vertices to sites, with every edge on a link; per cell.
class Embedder {
 public:
  /// What embeddings must share to be alike: the number of the graph's bonds on each kind of link, or everything.
  enum class Likeness { product, all };
  using Take = std::function<void(std::span<const Pattern>)>;

  explicit Embedder(const Patch& patch) : patch_(patch), stabilisers_(patch), taken_(patch.size()) {}

  bool fits(const Graph& graph, const Poll& poll);
  /// Passes the patterns on in batches. Those of different batches may be alike.
  void embed(const Graph& graph, Likeness likeness, const Take& take, const Poll& poll);

  /// The same, with the `wanted` pairs' orbits in `counts`, from where `take` must fetch them. Embeddings are alike if
  /// they share the product, the colours, and the kinds under the edges in `told`.
  ///
  /// Of embeddings that differ by an automorphism, one may stand for all. So what is summed over them must not tell
  /// them apart.
  void embed_pairs(const Graph& graph, Mask told, const PerVertex<Mask>& wanted, PairCounts& counts, const Take& take,
                   const Poll& poll);
  /// Counts all pairs in the same way, where the graph has the colours and all the links of its sites. Each embedding
  /// has the weight by which the connected sets of up to `most_sites` give each of their terms once.
  void embed_cluster(const Graph& cluster, int most_sites, PairCounts& counts, const Poll& poll);

  struct Size {
    double steps = 0;
    double embeddings = 0;
  };
  /// Estimates the size of that search from a few random paths through it.
  Size probe(const Graph& graph, std::mt19937_64& random);

 private:
  enum class Mode { first, count, patterns, pairs, pair_patterns };

  void prepare(const Graph& graph, bool with_twins, const Poll& poll);
  void choose_codes(Mask told, bool with_colours, const Take& take);
  [[nodiscard]] bool admits(int turn, int site) const;
  [[nodiscard]] bool is_induced(int turn, int site) const;
  std::int64_t cluster_weight();
  template <Mode Wanted>
  void search();
  template <Mode Wanted>
  void put(int turn, int site, int group, std::uint64_t copies, algebra::UInt128 code);
  template <Mode Wanted>
  void put_next(int next, int group, std::uint64_t copies, algebra::UInt128 code);
  [[nodiscard]] algebra::UInt128 code_of(int turn, int site) const;
  void record(algebra::UInt128 code, std::uint64_t copies);
  void pass_on();

  const Patch& patch_;
  Stabilisers stabilisers_;
  std::vector<std::uint8_t> taken_;
  const Graph* graph_ = nullptr;
  const Poll* poll_ = nullptr;
  Few<Turn> turns_;
  PerVertex<int> sites_{};
  PerVertex<Patch::View> views_;
  std::uint64_t count_ = 0;
  std::uint64_t visits_ = 0;

  /// For each turn, how many of its twins up to it were placed in rising order; 0 where a symmetry chose its site.
  PerVertex<int> ranks_{};

  PairCounts* pairs_ = nullptr;
  /// Of a cluster, or else 0.
  int most_sites_ = 0;
  std::vector<int> perimeter_;

  /// The edges whose kinds have bits of their own in the code, and where. The others count in the product.
  Mask told_ = 0;
  std::array<std::uint8_t, 32> shifts_{};
  /// Whether 128 bits tell what embeddings share. If not, each is a pattern by itself.
  bool codes_fit_ = false;
  int colour_shift_ = 0;
  int colour_bits_ = 0;
  const Take* take_ = nullptr;
  Numbering codes_;
  std::vector<Pattern> patterns_;
};

}  // namespace htseries::engine::graphs

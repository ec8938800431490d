#include "engine/graphs/large_half.hpp"

#include <fmt/format.h>

#include <numeric>

#include "engine/graphs/core.hpp"
#include "engine/graphs/pair_terms.hpp"
#include "engine/graphs/shapes.hpp"
#include "engine/graphs/terms.hpp"

namespace htseries::engine::graphs {
namespace {

constexpr std::size_t most_units = 4096;
/// Where each unit's sums are long.
constexpr std::size_t most_units_with_patterns = 256;

/// The shapes that fit the lattice and may have children, parents first.
std::vector<GraphKey> list_fertile_shapes(const Patch& patch, const ShapeTree& tree, const Window& window, Run& run) {
  std::vector<GraphKey> shapes{ShapeTree::root()};
  Embedder embedder(patch);
  for (std::size_t start = 0, generation = 1; start < shapes.size(); ++generation) {
    const auto grow = [&](std::size_t first, std::size_t last, WordWriter& out, const Poll& poll) {
      for (std::size_t i = first; i < last; ++i) {
        poll();
        tree.for_each_child(shapes[start + i], ShapeTree::Brood::fertile, [&](const Name& child) {
          if (embedder.fits(graph_of(child.key()), poll)) out.put_text(child.key());
        });
      }
    };
    const std::size_t count = shapes.size() - start;
    const Words words =
        Stage(run, fmt::format("shapes_{}", generation), window.part(0, 0), count, 1 + count / 64, grow).everywhere();
    start = shapes.size();
    for (WordReader in(words); !in.empty();) shapes.push_back(in.get_text());
  }
  return shapes;
}

/// Terms of the top order, each as a word with a hash of its core and its number of places, and ten bits for a bond.
class PostponedTerms {
 public:
  static constexpr int place_bits = 36;

  static void put(const Graph& term, std::uint64_t places, Words& words) {
    const Name core(Core(term, below(term.vertices())).graph);
    words.push_back(support::checksum(core.key()) << place_bits | places);
    for (int count = 0; const Edge& edge : term.edges) {
      for (int bond = 0; bond < edge.bonds; ++bond, ++count) {
        if (count % 6 == 0) words.push_back(0);
        words.back() |= Word{edge.a * 32U + edge.b} << 10 * (count % 6);
      }
    }
  }

  PostponedTerms(Words words, const Scheme& scheme, int twice_spin)
      : words_(std::move(words)), scheme_(scheme), twice_spin_(twice_spin), sorted_(words_.size() / stride()) {
    std::iota(sorted_.begin(), sorted_.end(), 0);
    std::sort(sorted_.begin(), sorted_.end(), [&](std::uint32_t a, std::uint32_t b) {
      return std::pair(words_[a * stride()], a) < std::pair(words_[b * stride()], b);
    });
  }

  [[nodiscard]] std::size_t size() const { return sorted_.size(); }

  void add(std::size_t index, TermSums& sums, const Poll& poll) const {
    const Word* record = &words_[sorted_[index] * stride()];
    Graph term;
    term.colours.assign(scheme_.split + 1, twice_spin_);
    for (int count = 0, before = -1; count < scheme_.orders.beta; ++count) {
      const int ends = static_cast<int>(record[1 + count / 6] >> 10 * (count % 6) & 1023);
      if (std::exchange(before, ends) != ends) term.join(ends / 32, ends % 32, 0);
      ++term.edges.back().bonds;
    }
    sums.add_postponed(term, record[0] & ((Word{1} << place_bits) - 1), poll);
  }

 private:
  [[nodiscard]] std::size_t stride() const { return 1 + (scheme_.orders.beta + 5) / 6; }

  Words words_;
  Scheme scheme_;
  int twice_spin_;
  std::vector<std::uint32_t> sorted_;
};

class LargeHalf {
 public:
  LargeHalf(const Patch& patch, const Scheme& scheme, bool by_cores, const Window& window, Run& run)
      : patch_(patch),
        scheme_(scheme),
        by_cores_(by_cores),
        window_(window),
        run_(run),
        tree_(patch, scheme),
        shapes_(list_fertile_shapes(patch, tree_, window, run)) {}

  Sums sum(const PrimePack& primes, int pack, double bytes) {
    TermSums terms(patch_, scheme_, primes, bytes);
    Sums sums;
    const double middle = by_cores_ ? 0.15 : 1;
    const bool plain = patch_.kinds() == 1 && patch_.colours() == 1;
    Words postponed;
    Stage(run_, sums_name("terms", scheme_, pack), window_.part(0, middle), shapes_.size(),
          plain ? most_units : most_units_with_patterns,
          [&](std::size_t first, std::size_t last, WordWriter& out, const Poll& poll) {
            add_families(first, last, terms, out, poll);
          })
        .on_root([&](WordReader& in) {
          add_saved(primes, in, sums);
          for (const Word word : in.get_rest()) postponed.push_back(word);
        });
    if (!by_cores_) return sums;

    run_.world.broadcast(postponed);
    const PostponedTerms list(std::move(postponed), scheme_, patch_.twice_spin_of(0));
    Stage(run_, sums_name("cores", scheme_, pack), window_.part(middle, 1), list.size(),
          std::min(most_units, 1 + list.size() / 1024),
          [&](std::size_t first, std::size_t last, WordWriter& out, const Poll& poll) {
            for (std::size_t i = first; i < last; ++i) list.add(i, terms, poll);
            save(terms.take(), out);
          })
        .on_root([&](WordReader& in) { add_saved(primes, in, sums); });
    return sums;
  }

  Sums sum_pairs(const PrimePack& primes, int pack, double bytes) {
    PairTerms terms(patch_, scheme_, primes, bytes);
    const auto add_some = [&](std::size_t first, std::size_t last, WordWriter& out, const Poll& poll) {
      for_each_shape(first, last, poll, [&](const Graph& shape, std::int64_t automorphisms) {
        terms.add_shape(shape, automorphisms, poll);
      });
      save(terms.take(), out);
    };
    const std::size_t units = std::clamp<std::size_t>(shapes_.size() / 16, 4,
                                                      patch_.kinds() == 1 ? most_units / 4 : most_units_with_patterns);
    Sums sums;
    Stage(run_, sums_name("terms", scheme_, pack), window_, shapes_.size(), units, add_some)
        .on_root([&](WordReader& in) { add_saved(primes, in, sums); });
    return sums;
  }

 private:
  /// Some fertile shapes and their barren children, if they lie beyond the split.
  void for_each_shape(std::size_t first, std::size_t last, const Poll& poll,
                      const std::function<void(const Graph& shape, std::int64_t automorphisms)>& visit) const {
    const auto offer = [&](const Name& name) {
      if (const Graph shape = graph_of(name.key()); shape.vertices() > scheme_.split)
        visit(shape, name.automorphisms());
    };
    for (std::size_t i = first; i < last; ++i) {
      poll();
      offer(Name::canonical(graph_of(shapes_[i])));
      tree_.for_each_child(shapes_[i], ShapeTree::Brood::barren, offer);
    }
  }

  void add_families(std::size_t first, std::size_t last, TermSums& terms, WordWriter& out, const Poll& poll) const {
    Words postponed;
    const TermSums::Postpone postpone = [&](const Graph& term, std::uint64_t places) {
      if (term.order() < scheme_.orders.beta || places >> PostponedTerms::place_bits != 0) return false;
      PostponedTerms::put(term, places, postponed);
      return true;
    };
    const TermSums::Postpone never;
    for_each_shape(first, last, poll, [&](const Graph& shape, std::int64_t automorphisms) {
      const bool has_most_loops = by_cores_ && shape.vertices() == scheme_.split + 1;
      terms.add_shape(shape, automorphisms, has_most_loops ? postpone : never, poll);
    });
    save(terms.take(), out);
    for (const Word word : postponed) out.put(word);
  }

  const Patch& patch_;
  Scheme scheme_;
  bool by_cores_;
  Window window_;
  Run& run_;
  ShapeTree tree_;
  std::vector<GraphKey> shapes_;
};

}  // namespace

ExactSums sum_large_terms(const Patch& patch, const Scheme& scheme, bool by_cores, double bytes, const Window& window,
                          Run& run) {
  LargeHalf half(patch, scheme, by_cores, window, run);
  const auto sum = [&](const PrimePack& primes, int pack) {
    return scheme.with_pairs() ? half.sum_pairs(primes, pack, bytes) : half.sum(primes, pack, bytes);
  };
  return exact_sums(sum, scheme, run.world);
}

}  // namespace htseries::engine::graphs

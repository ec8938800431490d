#include "engine/hypergraphs/large_half.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/hypergraphs/embedding.hpp"
#include "engine/hypergraphs/shapes.hpp"

namespace htseries::engine::hypergraphs {
namespace {

constexpr std::size_t shape_units = 256;
/// The part of this half's time that goes into listing the shapes.
constexpr double share_of_growth = 0.2;

/// The shapes of one more link. Collective.
std::vector<Key> grow(const std::vector<Key>& parents, int level, const Links& links, const Scheme& scheme,
                      const graphs::Window& window, Run& run) {
  Meter meter;
  const graphs::Stage stage(run, fmt::format("shapes_{}", level), window, parents.size(),
                            std::min(shape_units, 1 + parents.size() / 16),
                            [&](std::size_t first, std::size_t last, WordWriter& out, const Poll& poll) {
                              meter.listen(poll);
                              std::set<Key> children;
                              for (std::size_t i = first; i < last; ++i)
                                add_children(Hypergraph::of(parents[i]), links, scheme, meter, children);
                              for (const Key& child : children) out.put_text(child);
                            });
  std::set<Key> merged;
  stage.on_root([&](WordReader& in) {
    while (!in.empty()) merged.insert(in.get_text());
  });
  WordWriter out;
  for (const Key& child : merged) out.put_text(child);
  merged.clear();
  run.world.broadcast(out.words());
  std::vector<Key> children;
  for (WordReader in(out.words()); !in.empty();) children.push_back(in.get_text());
  return children;
}

void add_pairs(const Hypergraph& shape, const Links& links, const Scheme& scheme, const std::vector<Marked>& weights,
               std::int64_t automorphisms, Representatives& representatives, Meter& meter, Sums& sums) {
  std::map<int, std::unordered_map<PairCode, std::int64_t>> counts;
  for (const Marked& marked : weights) {
    for (const auto& [slot, value] : marked) counts[slot];
  }
  Embedder embedder(shape, links, meter);
  embedder.for_each([&](std::int64_t times) {
    for (auto& [slot, count] : counts)
      count[code_of(embedder.place(slot / max_vertices), embedder.place(slot % max_vertices))] += times;
    meter.add(15 * std::ssize(counts));
  });
  for (const auto& [slot, by_pair] : counts) {
    std::map<PairCode, std::int64_t> by_class;
    for (const auto& [code, count] : by_pair) by_class[representatives.of(code).first] += count;
    // The two vertices stand for the pair in either order.
    const int orders = slot / max_vertices == slot % max_vertices ? 1 : 2;
    for (const auto& [code, count] : by_class) {
      const std::int64_t sharers = automorphisms * representatives.of(code).members;
      for (std::size_t i = 0; i < weights.size(); ++i) {
        if (const auto value = weights[i].find(slot); value != weights[i].end())
          sums.add(Channel::of_pair(scheme.pairs[i], pair_with(code)),
                   value->second * Rational(orders * count, sharers));
        meter.add(3000);
      }
    }
  }
}

}  // namespace

void add_shape(const Hypergraph& shape, const Links& links, const Scheme& scheme, Weights& weights,
               Representatives& representatives, Meter& meter, Sums& sums) {
  const auto [plain, marked] = weights.of_shape(shape);
  if (plain.is_zero() && std::ranges::all_of(marked, &Marked::empty)) return;
  const std::int64_t automorphisms = std::llround(Canonical(shape, links).automorphisms);
  if (!scheme.pairs.empty())
    return add_pairs(shape, links, scheme, marked, automorphisms, representatives, meter, sums);
  std::int64_t embeddings = 0;
  Embedder(shape, links, meter).for_each([&](std::int64_t count) { embeddings += count; });
  require(embeddings > 0 && embeddings % automorphisms == 0, "a shape's automorphisms divide its embeddings");
  const Rational copies = embeddings / automorphisms;
  sums.add(Channel::of_field(0), plain * copies);
  if (!marked.empty() && !marked[0].empty()) sums.add(Channel::of_field(2), marked[0].at(0) * copies);
  meter.add(15000);
}

void add_large_terms(const Links& links, const Scheme& scheme, Representatives& representatives, double bytes,
                     const graphs::Window& window, Run& run, Sums& sums) {
  if (links.most_sites(scheme.order) <= scheme.split) return;
  require(scheme.order <= max_order, "terms beyond the clusters are within their highest order");
  const std::set<Key> sites = first_shapes(links);
  std::vector<Key> shapes;
  std::vector<Key> latest(sites.begin(), sites.end());
  for (int level = 1; level <= scheme.order && !latest.empty(); ++level) {
    const double end = share_of_growth * std::pow(3.0, level - scheme.order);
    latest = grow(latest, level, links, scheme, window.part(end / 3, end), run);
    std::ranges::copy_if(latest, std::back_inserter(shapes),
                         [&](const Key& key) { return Hypergraph::of(key).vertices() > scheme.split; });
  }
  latest = {};

  Meter meter;
  Weights weights(links, scheme, bytes, meter);
  const graphs::Stage stage(run, "terms_by_shape", window.part(share_of_growth, 1), shapes.size(),
                            std::min(4 * shape_units, 1 + shapes.size()),
                            [&](std::size_t first, std::size_t last, WordWriter& out, const Poll& poll) {
                              meter.listen(poll);
                              Sums some;
                              for (std::size_t i = first; i < last; ++i)
                                add_shape(Hypergraph::of(shapes[i]), links, scheme, weights, representatives, meter,
                                          some);
                              some.save(out);
                            });
  Sums all;
  stage.on_root([&](WordReader& in) { all.add_saved(in); });
  run.world.on_root([&] {
    for (const auto& [channel, value] : all.values()) {
      if (!scheme.in_field()) {
        sums.add(channel, value);
        continue;
      }
      const auto derivatives = weights.letters().by_field(value, scheme.field);
      for (int k = 0; k <= scheme.field; k += 2) sums.add(Channel::of_field(k), derivatives[k / 2]);
    }
  });
}

}  // namespace htseries::engine::hypergraphs

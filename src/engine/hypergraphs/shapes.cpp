#include "engine/hypergraphs/shapes.hpp"

#include <algorithm>

#include "engine/hypergraphs/embedding.hpp"

namespace htseries::engine::hypergraphs {
namespace {

/// One more link: its kind, and for each port 9 bits with a vertex, or with `new_site` + the colour of a new one.
using Extension = Word;
constexpr int new_site = 256;

std::set<Extension> extensions_of(const Hypergraph& shape, const Links& links, Meter& meter) {
  std::set<Extension> found;
  std::vector<Extension> recent(1024, ~Word{0});
  Embedder embedder(shape, links, meter);
  embedder.for_each([&](std::int64_t /*count*/) {
    for (int vertex = 0; vertex < shape.vertices(); ++vertex) {
      const Place from = embedder.place(vertex);
      for (const Links::View& view : links.views(from)) {
        Extension extension = view.kind;
        for (int port = 0; port < view.arity; ++port) {
          const Place site = from + view.steps[port];
          const int there = port == view.port ? vertex : embedder.vertex_at(site);
          extension |= static_cast<Word>(there >= 0 ? there : new_site + links.colour(site)) << (16 + 9 * port);
        }
        Extension& seen = recent[extension * 0x9e3779b97f4a7c15 >> 54];
        if (seen != extension) found.insert(seen = extension);
      }
      meter.add(8 * std::ssize(links.views(from)));
    }
  });
  return found;
}

Hypergraph extended(Hypergraph shape, Extension extension, const Links& links) {
  const auto kind = static_cast<std::uint16_t>(extension);
  Edge edge{kind, 1, static_cast<std::uint8_t>(links.kinds()[kind].arity()), {}};
  for (int port = 0; port < edge.arity; ++port) {
    const int code = static_cast<int>(extension >> (16 + 9 * port) & 511);
    edge.sites[port] = static_cast<std::uint8_t>(code < new_site ? code : shape.vertices());
    if (code >= new_site) shape.colours.push_back(static_cast<std::uint8_t>(code - new_site));
  }
  shape.edges.push_back(edge);
  return shape;
}

/// A lower bound on the order of a term of this shape, which some parent does not exceed.
///
/// Among odd links that parent lacks a leaf, or else an edge by which a last block hangs on the rest: its bridges then
/// lie on one path, which two marks cover. Otherwise any parent serves, since a link ends no more leaves than it has
/// sites.
int least_order(const Hypergraph& shape, const Links& links, const Scheme& scheme) {
  if (links.are_odd()) return shape.edge_count() + Bridges(shape, links).left_outside(std::max(2, scheme.marks()));
  const int unmarked = std::max(0, std::popcount(shape.leaves()) - scheme.marks());
  return shape.edge_count() + (unmarked + links.arity() - 1) / links.arity();
}

}  // namespace

std::set<Key> first_shapes(const Links& links) {
  std::set<Key> shapes;
  for (int colour = 0; colour < links.colours(); ++colour) {
    Hypergraph site;
    site.colours.push_back(static_cast<std::uint8_t>(colour));
    shapes.insert(site.key());
  }
  return shapes;
}

int final_sites(const Hypergraph& shape, const Links& links, const Scheme& scheme) {
  return std::min(links.most_sites(scheme.order),
                  shape.vertices() + (scheme.order - shape.edge_count()) * (links.arity() - 1));
}

void add_children(const Hypergraph& shape, const Links& links, const Scheme& scheme, Meter& meter,
                  std::set<Key>& children) {
  for (const Extension extension : extensions_of(shape, links, meter)) {
    const Hypergraph child = extended(shape, extension, links);
    const SiteSet added = child.edges.back().set();
    meter.add(700);
    if (std::ranges::any_of(shape.edges, [&](const Edge& edge) { return edge.set() == added; })) continue;
    if (final_sites(child, links, scheme) <= scheme.split || least_order(child, links, scheme) > scheme.order) continue;
    children.insert(Canonical(child, links).graph.key());
    meter.add(5000);
  }
}

}  // namespace htseries::engine::hypergraphs

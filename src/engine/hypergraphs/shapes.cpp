#include "engine/hypergraphs/shapes.hpp"

#include <algorithm>
#include <utility>

#include "engine/hypergraphs/embedding.hpp"

namespace htseries::engine::hypergraphs {
namespace {

/// One more link: its kind, and for each port 9 bits with a vertex, or with `new_site` + the colour of a new one.
using Extension = Word;
constexpr int new_site = 256;

constexpr int port_shift(int port) { return 16 + 9 * port; }
constexpr int code_at(Extension extension, int port) { return static_cast<int>(extension >> port_shift(port) & 511); }

/// The same for all symmetric orders of the ports.
Extension least_form(Extension extension, const Links& links) {
  const LinkKind& kind = links.kinds()[extension & 0xffff];
  Extension least = extension;
  for (const Ports& order : kind.symmetries) {
    Extension turned = extension & 0xffff;
    for (int port = 0; port < kind.arity(); ++port)
      turned |= static_cast<Word>(code_at(extension, order[port])) << port_shift(port);
    least = std::min(least, turned);
  }
  return least;
}

// From one embedding to the next, only the links of sites that were taken or left can be new.
std::set<Extension> extensions_of(const Hypergraph& shape, const Links& links, Meter& meter) {
  std::set<Extension> found;
  std::vector<Extension> recent(1024, ~Word{0});
  Embedder embedder(shape, links, meter);
  const auto look_around = [&](Place from, int vertex) {
    for (const Links::View& view : links.views(from)) {
      Extension extension = view.kind;
      bool touches = false;
      for (int port = 0; port < view.arity; ++port) {
        const Place site = from + view.steps[port];
        const int there = port == view.port ? vertex : embedder.vertex_at(site);
        extension |= static_cast<Word>(there >= 0 ? there : new_site + links.colour(site)) << port_shift(port);
        touches = touches || there >= 0;
      }
      Extension& seen = recent[extension * 0x9e3779b97f4a7c15 >> 54];
      if (touches && seen != extension) found.insert(least_form(seen = extension, links));
    }
    meter.add(5 * links.arity() * std::ssize(links.views(from)));
  };
  PerVertex<Place> before{};
  bool is_first = true;
  embedder.for_each([&](std::int64_t /*count*/) {
    for (int vertex = 0; vertex < shape.vertices(); ++vertex) {
      const Place left = std::exchange(before[vertex], embedder.place(vertex));
      if (!is_first && left == before[vertex]) continue;
      look_around(before[vertex], vertex);
      if (!is_first && embedder.vertex_at(left) < 0) look_around(left, -1);
    }
    is_first = false;
  });
  return found;
}

Hypergraph extended(Hypergraph shape, Extension extension, const Links& links) {
  const auto kind = static_cast<std::uint16_t>(extension);
  Edge edge{kind, 1, static_cast<std::uint8_t>(links.kinds()[kind].arity()), {}};
  for (int port = 0; port < edge.arity; ++port) {
    const int code = code_at(extension, port);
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
    meter.add(Canonical::nanoseconds(child, links));
  }
}

}  // namespace htseries::engine::hypergraphs

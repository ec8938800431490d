#pragma once

#include <set>

#include "engine/hypergraphs/hypergraph.hpp"
#include "engine/hypergraphs/scheme.hpp"

// A shape is a connected set of links of several sites, up to isomorphism. Shapes grow by one link at a time, within a
// family that holds all that may contribute beyond the split, and a parent of each of its members.
namespace htseries::engine::hypergraphs {

/// The single sites.
std::set<Key> first_shapes(const Links& links);

/// The most sites of the shapes that grow from this one.
int final_sites(const Hypergraph& shape, const Links& links, const Scheme& scheme);

/// Adds the members of the family that the lattice has, and that consist of this shape and one more link.
void add_children(const Hypergraph& shape, const Links& links, const Scheme& scheme, Meter& meter,
                  std::set<Key>& children);

}  // namespace htseries::engine::hypergraphs

#include "engine/hypergraphs/weights.hpp"

#include <algorithm>

#include "engine/hypergraphs/bridges.hpp"

namespace htseries::engine::hypergraphs {
namespace {

/// The ways to share a term's copies between a part and a rest, neither of them empty, where the rest has at most
/// `rest_leaves` leaves and both together at most `leaves`.
template <class Visit>
class Sharings {
 public:
  Sharings(const Hypergraph& term, int rest_leaves, int leaves, Meter& meter, const Visit& visit)
      : whole_(in_closing_order(term)),
        part_(whole_),
        rest_(whole_),
        rest_leaves_(rest_leaves),
        leaves_(leaves),
        meter_(meter),
        visit_(visit),
        finished_(whole_.edges.size()) {
    SiteSet later = 0;
    for (int edge = whole_.edge_count() - 1; edge >= 0; later |= whole_.edges[edge--].set()) finished_[edge] = ~later;
    share(0, {}, {});
  }

 private:
  struct Degrees {
    SiteSet once = 0;
    SiteSet twice = 0;

    [[nodiscard]] Degrees with(SiteSet set, int copies) const {
      return copies == 0 ? *this : Degrees{once | set, twice | (copies > 1 ? set : once & set)};
    }
    [[nodiscard]] int leaves(SiteSet among) const { return std::popcount(once & ~twice & among); }
  };

  void share(int edge, const Degrees& part, const Degrees& rest) {
    meter_.add(15);
    if (edge == whole_.edge_count()) {
      if (part.once != 0 && rest.once != 0 && part_.reached_from(part.once & -part.once) == part.once)
        visit_(part_, part.once, rest_);
      return;
    }
    const int copies = whole_.edges[edge].copies;
    const SiteSet set = whole_.edges[edge].set();
    for (int given = 0; given <= copies; ++given) {
      const Degrees next_part = part.with(set, given);
      const Degrees next_rest = rest.with(set, copies - given);
      const int of_rest = next_rest.leaves(finished_[edge]);
      if (of_rest > rest_leaves_ || of_rest + next_part.leaves(finished_[edge]) > leaves_) continue;
      part_.edges[edge].copies = static_cast<std::uint8_t>(given);
      rest_.edges[edge].copies = static_cast<std::uint8_t>(copies - given);
      share(edge + 1, next_part, next_rest);
    }
  }

  Hypergraph whole_;
  Hypergraph part_;
  Hypergraph rest_;
  int rest_leaves_;
  int leaves_;
  Meter& meter_;
  const Visit& visit_;
  /// The vertices that have no edge after each.
  Small<SiteSet> finished_;
};

/// Calls visit() for each way to add up to `spare` copies to the edges from `edge` on.
template <class Visit>
void add_copies(Hypergraph& term, int edge, int spare, const Visit& visit) {
  visit();
  for (; spare > 0 && edge < term.edge_count(); ++edge) {
    ++term.edges[edge].copies;
    add_copies(term, edge, spare - 1, visit);
    --term.edges[edge].copies;
  }
}

}  // namespace

void add_to(Marked& sum, int slot, const Polynomial& value) {
  sum.try_emplace(slot, value.variables()).first->second += value;
}

Weights::Weights(const Links& links, const Scheme& scheme, double bytes, Meter& meter)
    : links_(links),
      scheme_(scheme),
      insertions_(scheme.insertions()),
      meter_(meter),
      moments_(links, scheme, bytes / 2, meter),
      field_marks_(scheme.in_field() ? scheme.field : 0),
      most_bytes_(bytes / 2) {}

Weights::Known& Weights::known(const Hypergraph& term) {
  const bool lasts = term.order() + (scheme_.in_field() ? 1 : 2) <= scheme_.order;
  const auto [entry, is_new] = (lasts ? lasting_ : passing_).try_emplace(term.key());
  if (is_new && lasts) bytes_ += 400;
  meter_.add(300);
  return entry->second;
}

// Counting a polynomial's terms is slow, so only a few are looked at.
void Weights::count_bytes(const Polynomial& kept) {
  constexpr int sample = 64;
  if (++kept_ % sample == 0) bytes_ += sample * (200 + 32 * static_cast<double>(kept.terms().size()));
}

std::optional<Canonical> Weights::canonical_unless_void(const Hypergraph& term, int marks) {
  meter_.add(600);
  if (std::ssize(Bridges(term, links_).ends(term)) > marks) return std::nullopt;
  meter_.add(Canonical::nanoseconds(term, links_));
  return Canonical(term, links_);
}

const Polynomial& Weights::moment(const Hypergraph& term) {
  std::optional<Polynomial>& entry = known(term).moment;
  if (entry) return *entry;
  const auto canonical = canonical_unless_void(term, field_marks_);
  if (!canonical) return entry.emplace(letters().variables());
  std::optional<Polynomial>& shared = known(canonical->graph).moment;
  if (!shared) shared = moments_.plain(canonical->graph);
  count_bytes(*shared);
  return &entry == &shared ? *shared : entry.emplace(*shared);
}

std::optional<Polynomial> Weights::moment_of_rest(const Hypergraph& rest) {
  std::optional<Polynomial> product;
  for (SiteSet left = rest.covered(); left != 0;) {
    const SiteSet component = rest.reached_from(left & -left);
    const Polynomial& factor = moment(rest.part(component));
    if (factor.is_zero()) return std::nullopt;
    product = product ? *product * factor : factor;
    left ^= component;
    meter_.add(800);
  }
  return product;
}

// From dZ = Z d ln Z, with the derivative by the first edge's variable.
const Polynomial& Weights::plain(const Hypergraph& term) {
  std::optional<Polynomial>& entry = known(term).plain;
  if (entry) return *entry;
  Polynomial weight = moment(term);
  const auto subtract = [&](const Hypergraph& part, SiteSet members, const Hypergraph& rest) {
    const int copies = part.edges[0].copies;
    const auto factor = copies > 0 ? moment_of_rest(rest) : std::nullopt;
    const auto canonical = factor ? canonical_unless_void(part.part(members), field_marks_) : std::nullopt;
    if (factor && canonical)
      weight -= plain(canonical->graph) * *factor * Rational(copies, copies + rest.edges[0].copies);
  };
  const Sharings all(term, field_marks_, field_marks_, meter_, subtract);
  count_bytes(weight);
  return entry.emplace(std::move(weight));
}

// A single mark vanishes by time reversal. So both lie in one connected part, which may be a bare site.
const Marked& Weights::marked(const Hypergraph& term, std::size_t insertion) {
  std::optional<Marked>& entry = known(term).marked[insertion];
  if (entry) return *entry;
  const auto ends = Bridges(term, links_).ends(term);
  Marked weight = moments_.marked(term, ends, insertions_[insertion]);
  for (int vertex = 0; ends.empty() && vertex < term.vertices(); ++vertex) {
    const int twice_spin = links_.twice_spin(term.colours[vertex]);
    add_to(weight, scheme_.pairs.empty() ? 0 : slot_of(vertex, vertex),
           moment(term) * Rational(-twice_spin * (twice_spin + 2), 12));
  }
  const auto subtract = [&](const Hypergraph& part, SiteSet members, const Hypergraph& rest) {
    auto factor = moment_of_rest(rest);
    const auto canonical = factor ? canonical_unless_void(part.part(members), 2) : std::nullopt;
    if (factor && canonical) add_marked(weight, *canonical, members, insertion, &(*factor *= Rational(-1)));
  };
  const Sharings all(term, 0, 2, meter_, subtract);
  std::erase_if(weight, [](const auto& slot) { return slot.second.is_zero(); });
  for (const auto& [slot, value] : weight) {
    if (term.order() + 2 <= scheme_.order) count_bytes(value);
  }
  return entry.emplace(std::move(weight));
}

void Weights::add_marked(Marked& sum, const Canonical& part, SiteSet members, std::size_t insertion,
                         const Polynomial* factor) {
  PerVertex<int> origin{};
  for (int i = 0; members != 0; members &= members - 1) origin[part.places[i++]] = std::countr_zero(members);
  for (const auto& [slot, value] : marked(part.graph, insertion)) {
    const int to = scheme_.pairs.empty() ? 0 : slot_of(origin[slot / max_vertices], origin[slot % max_vertices]);
    if (factor != nullptr) {
      add_to(sum, to, value * *factor);
    } else {
      add_to(sum, to, value);
    }
    meter_.add(1500);
  }
}

Weights::Sum Weights::of_shape(const Hypergraph& shape) {
  Sum sum{Polynomial(letters().variables()), std::vector<Marked>(insertions_.size())};
  const Bridges bridges(shape, links_);
  const SiteSet all = only(shape.vertices()) - 1;
  Hypergraph term = shape.with_own_terms(links_, 0);
  passing_ = {};
  add_copies(term, 0, scheme_.order - shape.edge_count(), [&] {
    meter_.add(100);
    if (std::popcount(term.leaves()) > scheme_.marks()) return;
    const auto ends = std::ssize(bridges.ends(term));
    if (ends > scheme_.marks()) return;
    if (bytes_ > most_bytes_) {
      lasting_ = {};
      passing_ = {};
      bytes_ = 0;
    }
    const Canonical canonical(term.part(all), links_);
    meter_.add(1000 + Canonical::nanoseconds(canonical.graph, links_));
    terms_ += 1;
    if (scheme_.pairs.empty() && ends <= field_marks_) sum.plain += plain(canonical.graph);
    for (std::size_t i = 0; i < insertions_.size(); ++i) add_marked(sum.marked[i], canonical, all, i, nullptr);
  });
  for (Marked& marked : sum.marked) std::erase_if(marked, [](const auto& slot) { return slot.second.is_zero(); });
  return sum;
}

}  // namespace htseries::engine::hypergraphs

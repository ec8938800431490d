#pragma once

#include "engine/graphs/signed_orderings.hpp"
#include "engine/hypergraphs/slots.hpp"

namespace htseries::engine::hypergraphs {

/// A weight with two marks, by slot_of their vertices. Unless pairs are wanted, slot 0 has the sum over ordered pairs.
using Marked = std::map<int, Polynomial>;

/// A term's coefficient in tr exp(sum of x h) / tr 1, where each edge has its own x and its link's operator h.
///
/// It sums over a Pauli string for each copy and a slot for each leg, such that every slot has a trace. Any two strings
/// then commute or anticommute, and the sum over their orders is one of signs.
class Moments {
 public:
  Moments(const Links& links, const Scheme& scheme, double bytes, Meter& meter);

  [[nodiscard]] const Letters& letters() const { return letters_; }

  /// In the field, if the scheme is.
  Polynomial plain(const Hypergraph& term);
  /// With S^z inserted twice, and at least once in each of `ends`.
  Marked marked(const Hypergraph& term, const Small<SiteSet>& ends, Channel::Kind kind);

 private:
  using Mask = graphs::Mask;

  /// One copy of an edge, or a mark.
  struct Operator {
    const std::vector<PauliString>* strings;
    Ports sites;
    int arity;
    /// Whether the one before is a copy of the same edge.
    bool repeats = false;
    /// The lower bit of each port whose site has no later operator.
    unsigned closing = 0;
    /// The most legs that later operators bring to each port's site.
    std::array<int, max_arity> room{};
    /// The search's choice, and how many copies in a row have made it.
    std::size_t choice = 0;
    int run = 0;
  };
  struct Slot {
    /// The operators with a leg here, and those along each axis.
    std::array<Mask, 4> legs{};
    int charge = 0;
  };
  struct Spin {
    Slot* slots;
    int capacity;
    int used = 0;
    unsigned charge = 0;
  };
  struct LaidLeg {
    const Slot* slot;
    int axis;
    int op;
  };
  /// What the search has gathered.
  struct Path {
    /// The power of i.
    int phase;
    /// The slots of finished sites that lie along z.
    int fields;
    /// The orders of copies that give nothing new.
    std::int64_t repeats;
    LaidLeg* end;
  };

  void prepare(const Hypergraph& term, int marks, int fixed);
  void choose(int op, Path path);
  void lay(int op, const Leg* leg, const Leg* last, Path path);
  void finish(const Path& path);
  Polynomial collect(const Rational& factor);

  const Links& links_;
  const Scheme& scheme_;
  Meter& meter_;
  Letters letters_;
  graphs::SignedOrderings orderings_;
  std::vector<PauliString> mark_{{{{0, z_axis}}, z_axis, Letters::of_one}};

  std::vector<Operator> operators_;
  /// The operators that take every place in the order; the others stand first.
  Mask moving_ = 0;
  /// The product of the copies' factorials, and how often a sum counts.
  std::int64_t copies_ = 1;
  int times_ = 1;
  bool has_large_spins_ = false;
  std::vector<Slot> slots_;
  std::vector<Spin> spins_;
  std::vector<LaidLeg> laid_;
  Letters::Powers powers_;
  Letters::Powers final_powers_;
  std::map<Letters::Powers, algebra::Int128> tally_;
};

}  // namespace htseries::engine::hypergraphs

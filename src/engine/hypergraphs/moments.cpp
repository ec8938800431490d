#include "engine/hypergraphs/moments.hpp"

#include <algorithm>

#include "engine/hypergraphs/bridges.hpp"

namespace htseries::engine::hypergraphs {
namespace {

/// The power of i in the product of two Pauli matrices.
constexpr std::array<std::array<int, 4>, 4> product_phase{{{0, 0, 0, 0}, {0, 0, 1, 3}, {0, 3, 0, 1}, {0, 1, 3, 0}}};

}  // namespace

Moments::Moments(const Links& links, const Scheme& scheme, double bytes, Meter& meter)
    : links_(links), scheme_(scheme), meter_(meter), letters_(links, scheme), orderings_(bytes) {}

void Moments::prepare(const Hypergraph& term, int marks, int fixed) {
  operators_.assign(marks, {.strings = &mark_, .sites = {}, .arity = 1, .room = {max_vertices}});
  copies_ = times_ = 1;
  PerVertex<int> room{};
  std::size_t legs = marks;
  for (const Edge& edge : term.edges) {
    for (int port = 0; port < edge.arity; ++port) {
      room[edge.sites[port]] += edge.copies * letters_.ranks(edge.kind)[port];
      legs += edge.copies * letters_.ranks(edge.kind)[port];
    }
  }
  for (const Edge& edge : in_closing_order(term).edges) {
    for (int copy = 1; copy <= edge.copies; ++copy) {
      Operator op{&letters_.strings(edge.kind), edge.sites, edge.arity, copy > 1};
      for (int port = 0; port < edge.arity; ++port) {
        op.room[port] = room[edge.sites[port]] -= letters_.ranks(edge.kind)[port];
        if (op.room[port] == 0) op.closing |= 1U << 2 * port;
      }
      operators_.push_back(op);
      copies_ *= copy;
    }
  }
  moving_ = graphs::below(static_cast<int>(operators_.size())) & ~graphs::below(fixed);
  laid_.resize(legs);

  std::size_t slots = 0;
  for (const int colour : term.colours) slots += links_.twice_spin(colour);
  has_large_spins_ = slots > term.colours.size();
  slots_.assign(slots, {});
  spins_.clear();
  for (Slot* next = slots_.data(); const int colour : term.colours) {
    spins_.push_back({next, links_.twice_spin(colour)});
    next += links_.twice_spin(colour);
  }
  powers_.assign(letters_.count(), 0);
  tally_.clear();
  meter_.add(2000);
}

// Copies of one edge take their strings in rising order.
void Moments::choose(int op, Path path) {
  if (op == std::ssize(operators_)) return finish(path);
  Operator& now = operators_[op];
  unsigned charges = 0;
  for (int port = 0; port < now.arity; ++port) charges |= spins_[now.sites[port]].charge << 2 * port;
  const auto set_charges = [&](unsigned to) {
    for (int port = 0; port < now.arity; ++port) spins_[now.sites[port]].charge = to >> 2 * port & 3;
  };
  const std::size_t first = now.repeats ? operators_[op - 1].choice : 0;
  meter_.add(20 + 2 * std::ssize(*now.strings));
  for (now.choice = first; now.choice < now.strings->size(); ++now.choice) {
    const PauliString& string = (*now.strings)[now.choice];
    const unsigned after = charges ^ string.charges;
    if (((scheme_.in_field() ? after ^ after >> 1 : after | after >> 1) & now.closing) != 0) continue;
    now.run = now.repeats && now.choice == first ? operators_[op - 1].run + 1 : 1;
    set_charges(after);
    ++powers_[string.letter];
    lay(op, string.legs.data(), string.legs.data() + string.legs.size(),
        {path.phase + (string.negative ? 2 : 0), path.fields, path.repeats * now.run, path.end});
    --powers_[string.letter];
  }
  set_charges(charges);
}

// A leg takes a slot that is in use or the first free one, so that each way to share them comes once.
void Moments::lay(int op, const Leg* leg, const Leg* last, Path path) {
  const Operator& now = operators_[op];
  if (leg == last) {
    for (int port = 0; port < now.arity && (has_large_spins_ || scheme_.in_field()); ++port) {
      const Spin& spin = spins_[now.sites[port]];
      int unsettled = 0;
      for (const Slot& slot : std::span(spin.slots, spin.used)) {
        const bool in_field = scheme_.in_field() && slot.charge == z_axis;
        unsettled += slot.charge != 0 && !in_field ? 1 : 0;
        path.fields += in_field && now.room[port] == 0 ? 1 : 0;
      }
      if (unsettled > now.room[port] || path.fields > scheme_.field) return;
    }
    return choose(op + 1, path);
  }
  Spin& spin = spins_[now.sites[leg->port]];
  const int used = spin.used;
  const Mask own = graphs::bit(op);
  meter_.add(has_large_spins_ ? 20 : 10);
  for (int index = 0; index < std::min(used + 1, spin.capacity); ++index) {
    Slot& slot = spin.slots[index];
    if ((slot.legs[0] & own) != 0) continue;
    const auto toggle = [&] {
      slot.legs[0] ^= own;
      slot.legs[leg->axis] ^= own;
      slot.charge ^= leg->axis;
    };
    const int phase = path.phase + product_phase[slot.charge][leg->axis];
    spin.used = std::max(used, index + 1);
    *path.end = {&slot, leg->axis, op};
    toggle();
    lay(op, leg + 1, last, {phase, path.fields, path.repeats, path.end + 1});
    toggle();
  }
  spin.used = used;
}

// An imaginary product cancels its reverse.
void Moments::finish(const Path& path) {
  if (path.phase % 2 != 0) return;
  graphs::PerVertex<Mask> anticommuting{};
  for (const LaidLeg* leg = laid_.data(); leg != path.end; ++leg)
    anticommuting[leg->op] ^= leg->slot->legs[0] ^ leg->slot->legs[leg->axis];
  graphs::SignedOrderings::Pending pending;
  orderings_.start(anticommuting, moving_, pending);
  const algebra::Int128 signs = orderings_.finish(pending);
  meter_.add(25 * std::ssize(operators_));
  if (signs == 0) return;

  final_powers_ = powers_;
  final_powers_[Letters::of_one] = 0;
  final_powers_[Letters::of_field] = static_cast<char>(path.fields);
  for (const Spin& spin : spins_) {
    if (spin.capacity > 1) ++final_powers_[letters_.of_slots(spin.capacity, spin.used)];
  }
  const algebra::Int128 ways = algebra::Int128{copies_ / path.repeats} * (path.phase % 4 == 0 ? times_ : -times_);
  algebra::Int128& sum = tally_[final_powers_];
  algebra::Int128 product = 0;
  require(path.fields < 256 && !__builtin_mul_overflow(signs, ways, &product) &&
              !__builtin_add_overflow(sum, product, &sum),
          "a sum of signs fits 128 bits");
}

Polynomial Moments::collect(const Rational& factor) {
  Polynomial sum(letters_.variables());
  for (const auto& [powers, count] : tally_) {
    if (count != 0) sum += letters_.value(powers) * Rational(Integer::from_wide(count));
    const auto letters = std::ranges::count_if(powers, [](char power) { return power != 0; });
    meter_.add(std::max<std::int64_t>(1000, 1500 * (letters - 3)));
  }
  tally_.clear();
  if (sum.is_zero()) return sum;
  return sum *= factor / Rational(algebra::factorial(std::popcount(moving_)) * copies_);
}

Polynomial Moments::plain(const Hypergraph& term) {
  prepare(term, 0, 0);
  choose(0, {0, 0, 1, laid_.data()});
  return collect(1);
}

// By the cyclic property one mark stands first. The other stands beside it, or for the response anywhere.
Marked Moments::marked(const Hypergraph& term, const Small<SiteSet>& ends, Channel::Kind kind) {
  prepare(term, 2, kind == Channel::Kind::response ? 1 : 2);
  const bool summed = scheme_.pairs.empty();
  Marked result;
  const auto keep = [&](int slot) {
    if (Polynomial sum = collect(Rational(1, 4)); !sum.is_zero()) result.emplace(slot, std::move(sum));
  };
  for (int a = 0; a < term.vertices(); ++a) {
    for (int b = a; b < term.vertices(); ++b) {
      if (std::ranges::any_of(ends, [&](SiteSet end) { return (end & (only(a) | only(b))) == 0; })) continue;
      operators_[0].sites[0] = static_cast<std::uint8_t>(a);
      operators_[1].sites[0] = static_cast<std::uint8_t>(b);
      times_ = summed && a != b ? 2 : 1;
      choose(0, {0, 0, 1, laid_.data()});
      if (!summed) keep(slot_of(a, b));
    }
  }
  if (summed) keep(0);
  return result;
}

}  // namespace htseries::engine::hypergraphs

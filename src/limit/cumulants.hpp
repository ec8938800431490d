#pragma once

#include <map>
#include <set>

#include "limit/power_table.hpp"

namespace htseries::limit {

using model::SpinAxis;

/// One observable, as a coefficient of ln Z in its sources.
struct Channel {
  enum class Kind {
    /// Of the power `field_power` of a uniform field along `first`.
    free_energy,
    /// First order in a source on the product of two spins' components: their equal-time correlation.
    equal_time,
    /// Second order in sources on each of two spins' components: T times their static susceptibility.
    response,
  };

  Kind kind = Kind::free_energy;
  SpinAxis first = SpinAxis::z;
  SpinAxis second = SpinAxis::z;
  int field_power = 0;
  /// The two spins: a site of cell 0, and any other.
  int from = 0;
  model::Site to{};

  /// Of ln Z in a field along z.
  static Channel of_field(int power) { return {.field_power = power}; }
  [[nodiscard]] bool is_of_field() const { return *this == of_field(field_power); }

  /// Of the z components of two spins.
  static Channel of_pair(Kind kind, const model::Pair& pair) {
    return {.kind = kind, .from = pair.from, .to = pair.to};
  }
  [[nodiscard]] model::Pair pair() const { return {from, to}; }
  /// The same with both components along another axis.
  [[nodiscard]] Channel along(SpinAxis axis) const { return {kind, axis, axis, field_power, from, to}; }

  auto operator<=>(const Channel& other) const = default;
};

/// For each channel, the cumulants with H^0, H^1, ... up to its own order, per site and exact in the couplings:
/// ln Z = ln tr 1 + the sum of cumulant (-beta)^n (beta h)^k / (n! k!), with k the channel's power of the field.
///
/// A pair's correlation is the same sum with k = 0, not per site. Of the pairs that symmetry makes equal one is enough,
/// and those that vanish may be missing.
///
/// The channels of the field are the even powers from 0 on, and none goes further than a lower one.
using Cumulants = std::map<Channel, std::vector<Polynomial>>;

/// What an engine is asked for. It labels its channels as z, whatever the axis.
struct Wanted {
  /// Along an axis that H does not conserve the field order is 2 at most, and h^2 is the static response.
  Orders orders;
  /// The free energy alone, or one or both kinds of pairs.
  std::set<Channel::Kind> kinds{Channel::Kind::free_energy};
  /// Of the field, or of the spins' components. Unless it is z, the channel h^0 may be left out.
  SpinAxis axis = SpinAxis::z;

  [[nodiscard]] bool is_of_pairs() const { return !kinds.contains(Channel::Kind::free_energy); }
};

/// Of the channel with this power of the field; -1 if there is none.
int order_of(const Cumulants& cumulants, int field_power);
int highest_field_power(const Cumulants& cumulants);

/// The largest tables that the channels of the field fill, by falling order and rising power.
std::vector<Orders> full_tables(const Cumulants& cumulants);

Cumulants channels_of(const CumulantTable& table);
/// The orders must lie within one of the full tables.
CumulantTable table_of(const Cumulants& cumulants, const Orders& orders);

void save(const Cumulants& cumulants, WordWriter& out);
/// Also reads a saved table.
Cumulants load_cumulants(WordReader& in);

}  // namespace htseries::limit

namespace htseries {
using limit::Channel;
using limit::Cumulants;
using limit::Wanted;
}  // namespace htseries

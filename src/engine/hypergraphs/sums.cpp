#include "engine/hypergraphs/sums.hpp"

namespace htseries::engine::hypergraphs {

void Sums::add(const Channel& channel, const Polynomial& value) {
  if (!value.is_zero()) values_.try_emplace(channel, value.variables()).first->second += value;
}

void Sums::save(WordWriter& out) const {
  out.put(values_.size());
  for (const auto& [channel, value] : values_) {
    out.put(static_cast<Word>(channel.kind));
    out.put(channel.field_power);
    out.put(code_of(channel.from, place_of(channel.to)));
    value.save(out);
  }
}

void Sums::add_saved(WordReader& in) {
  for (Word count = in.get(); count > 0; --count) {
    const auto kind = static_cast<Channel::Kind>(in.get());
    const int field_power = in.get_int();
    Channel channel = Channel::of_pair(kind, pair_with(static_cast<PairCode>(in.get())));
    channel.field_power = field_power;
    add(channel, Polynomial::load(in));
  }
}

const Representatives::Class& Representatives::of(PairCode code) {
  const auto [entry, is_new] = known_.try_emplace(code);
  if (is_new) {
    const std::vector<model::Pair> members = classes_.members(pair_with(code));
    entry->second = {code_of(members.at(0).from, place_of(members[0].to)), static_cast<int>(members.size())};
  }
  return entry->second;
}

}  // namespace htseries::engine::hypergraphs

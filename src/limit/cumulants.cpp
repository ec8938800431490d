#include "limit/cumulants.hpp"

namespace htseries::limit {

int order_of(const Cumulants& cumulants, int field_power) {
  const auto found = cumulants.find(Channel::of_field(field_power));
  return found == cumulants.end() ? -1 : static_cast<int>(found->second.size()) - 1;
}

int highest_field_power(const Cumulants& cumulants) {
  int power = 0;
  while (order_of(cumulants, power + 2) >= 0) power += 2;
  return power;
}

std::vector<Orders> full_tables(const Cumulants& cumulants) {
  std::vector<Orders> tables;
  for (int k = 0; order_of(cumulants, k) >= 0; k += 2) {
    if (order_of(cumulants, k + 2) < order_of(cumulants, k)) tables.push_back({order_of(cumulants, k), k});
  }
  return tables;
}

Cumulants channels_of(const CumulantTable& table) {
  Cumulants cumulants;
  if (table.values().empty()) return cumulants;
  table.for_each_power([&](int n, int k) { cumulants[Channel::of_field(k)].push_back(table(n, k)); });
  return cumulants;
}

CumulantTable table_of(const Cumulants& cumulants, const Orders& orders) {
  CumulantTable table(orders, Polynomial());
  table.for_each_power([&](int n, int k) { table(n, k) = cumulants.at(Channel::of_field(k)).at(n); });
  return table;
}

// A table begins with its order, which is never that large.
void save(const Cumulants& cumulants, WordWriter& out) {
  out.put(model::max_order + 1);
  out.put(cumulants.size());
  for (const auto& [channel, series] : cumulants) {
    for (const int number :
         {static_cast<int>(channel.kind), static_cast<int>(channel.first), static_cast<int>(channel.second),
          channel.field_power, channel.from, channel.to.index, channel.to.cell[0], channel.to.cell[1],
          channel.to.cell[2], static_cast<int>(series.size())})
      Integer(number).save(out);
    for (const Polynomial& value : series) value.save(out);
  }
}

Cumulants load_cumulants(WordReader& in) {
  const int first = in.get_int();
  const int second = in.get_int();
  if (first <= model::max_order) {
    CumulantTable table({first, second}, Polynomial());
    for (Polynomial& value : table.values()) value = Polynomial::load(in);
    return channels_of(table);
  }
  Cumulants cumulants;
  const auto next = [&] { return static_cast<int>(Integer::load(in).to_int64()); };
  for (int i = 0; i < second; ++i) {
    const Channel channel{static_cast<Channel::Kind>(next()),
                          static_cast<SpinAxis>(next()),
                          static_cast<SpinAxis>(next()),
                          next(),
                          next(),
                          {next(), {next(), next(), next()}}};
    for (int left = next(); left > 0; --left) cumulants[channel].push_back(Polynomial::load(in));
  }
  return cumulants;
}

}  // namespace htseries::limit

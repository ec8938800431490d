#include <gtest/gtest.h>

#include "model/exchange.hpp"
#include "store/results.hpp"

namespace htseries::store {
namespace {

using series::ResultData;

/// Made-up terms, which depend on the channel and the order alone.
ResultData made_up(const std::string& engine, std::map<Channel, int> orders) {
  for (const auto& [channel, order] : std::map(orders)) orders.try_emplace(series::leader_of(channel), order);
  Cumulants cumulants;
  for (const auto& [channel, order] : orders) {
    for (int n = 0; n <= order; ++n)
      cumulants[channel].emplace_back(
          1, std::vector<Polynomial::Term>{{{n}, Rational(n - 2 + channel.to.cell[0], 7 + channel.field_power)}});
  }
  const SpinModel chain{1, {1}, {model::interaction_of({0, 0, {1}})}, {"J"}, {}};
  return series::result_of_run(chain, cumulants, {"test", "none", engine, "ring", "2000-01-01", 3, 1.5});
}

const Channel across{.kind = Channel::Kind::response, .first = limit::SpinAxis::x, .to = {0, {-3}}};
const Channel transverse{.first = limit::SpinAxis::y, .second = limit::SpinAxis::y, .field_power = 2};

TEST(Result, KeepsEachChannelsOrderRunAndChecksInBothForms) {
  ResultData first = made_up("one", {{Channel::of_field(0), 9}, {Channel::of_field(2), 3}, {transverse, 4}});
  record_check(first, "by-eye", made_up("", {{Channel::of_field(0), 5}, {Channel::of_field(2), 5}}).cumulants);
  const ResultData joined =
      combined(first, made_up("two", {{Channel::of_field(0), 6}, {Channel::of_field(2), 6}, {across, 5}}));
  const std::string path = testing::TempDir() + "channels-" + std::to_string(getpid()) + ".h5";
  write_result(path, joined);
  for (const StoredResult& stored : {read_result(path), parse_archive(archive_text(joined), "text")}) {
    const ResultData& read = stored.result;
    EXPECT_TRUE(stored.intact);
    EXPECT_EQ(
        read.cumulants,
        made_up("", {{Channel::of_field(0), 9}, {Channel::of_field(2), 6}, {transverse, 4}, {across, 5}}).cumulants);
    EXPECT_EQ(read.run_of(transverse), first.runs[0]);
    EXPECT_EQ(read.run_of(Channel::of_field(2)).engine, "two");
    EXPECT_EQ(read.history.at(Channel::of_field(0)).checks, (Checks{{"by-eye", 5}, {"two", 6}}));
    EXPECT_EQ(read.history.at(Channel::of_field(2)).checks, (Checks{{"by-eye", 3}, {"one", 3}}));
    EXPECT_TRUE(read.history.at(across).checks.empty());
  }
  std::filesystem::remove(path);
}

TEST(Result, IsNotCombinedWithOneThatDiffers) {
  const ResultData first = made_up("one", {{Channel::of_field(0), 4}, {across, 4}});
  ResultData second = first;
  second.cumulants[across][4] *= 2;
  EXPECT_THROW(combined(first, second), Failure);
}

}  // namespace
}  // namespace htseries::store

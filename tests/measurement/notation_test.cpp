#include <gtest/gtest.h>

#include "measurement/column.hpp"
#include "measurement/number.hpp"
#include "measurement/unit.hpp"

namespace htseries::measurement {
namespace {

TEST(Numbers, AreReadAsTheyAreTyped) {
  for (const char* text : {"-1234.5", "−1,234.5", "-1 234.5", "-1'234.5", "-1.2345D+003", "－１２３４.５"}) {
    EXPECT_EQ(parse_number(text, '.'), -1234.5) << text;
  }
  EXPECT_EQ(parse_number("1.234,5", ','), 1234.5);
  for (const char* text : {"INF", "nan", "--", "1,23,4", "12:30", "1.2.2024", "5 K", "1e999", ",", " ' "})
    EXPECT_FALSE(is_number(text)) << text;
}

TEST(Numbers, AnAmbiguousMarkNeedsEvidence) {
  EXPECT_EQ(decimal_mark("1,250", {}, {}), 0);
  EXPECT_EQ(decimal_mark("1,250", {}, {.comma = true}), ',');
  EXPECT_EQ(decimal_mark("1,250", {.point = true}, {.point = true}), '.');
  EXPECT_EQ(decimal_mark("1.250", {}, {.comma = true}), 0);
  EXPECT_EQ(decimal_mark("0,250", {}, {}), ',');
}

TEST(Units, SpellingsOfOneUnitAgree) {
  const auto same = [](const char* a, const char* b) {
    const auto first = parse_unit(a);
    const auto second = parse_unit(b);
    return first && second && first->dimension == second->dimension && first->factor == second->factor;
  };
  for (const char* text : {"emu/mol/Oe", "emu mol^-1 Oe^-1", "cm³·mol⁻¹", "emu/(G mol)", "emu/mol G", "EMU/MOL-OE"}) {
    EXPECT_TRUE(same(text, "cm3/mol")) << text;
  }
  EXPECT_TRUE(same("J/mole-K", "J K^{-1} mol^{-1}"));
  EXPECT_FALSE(same("emu/g", "emu/Oe"));
}

TEST(Columns, AreKnownByTheirNames) {
  EXPECT_EQ(describe_column(0, "Temp. [K]").role, Role::temperature);
  EXPECT_EQ(describe_column(0, "chi T (emu K/mol)").role, Role::chi_t);
  EXPECT_EQ(describe_column(0, "chi_ZFC (emu/mol)").role, Role::chi);
  EXPECT_EQ(describe_column(0, "M. Std. Err. (emu)").role, Role::error);
  EXPECT_EQ(describe_column(0, "Time (s)").role, Role::unknown);
  EXPECT_EQ(describe_column(0, "B / T").unit, "T");
}

}  // namespace
}  // namespace htseries::measurement

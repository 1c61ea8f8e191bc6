#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/base/core/random.hpp"
#include "kernels/core/math.hpp"
#include "tests/support/support.hpp"

// The portable target's arithmetic. The tests of digests hold every other target to the same bits.
namespace granary {
namespace {

std::vector<u32> words_of(const portable::Pack<u32, 4>& block) { return {block[0], block[1], block[2], block[3]}; }

std::vector<u32> test_words() {
  std::vector<u32> words{0, 1, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFE, 0xFFFFFFFF};
  Random random({1, 0}, 0);
  for (int i = 0; i < 100'000; ++i) words.push_back(random.word() >> (i % 2 == 0 ? 0 : i % 32));
  return words;
}

// From Random123's kat_vectors.
TEST(Philox, GivesTheKnownAnswers) {
  EXPECT_EQ(words_of(portable::philox({0, 0}, 0, 0)),
            (std::vector<u32>{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}));
  EXPECT_EQ(words_of(portable::philox({~u64{0}, ~0U}, ~u64{0}, ~0U)),
            (std::vector<u32>{0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd}));
}

TEST(Fma, RoundsOnceWhereADoubleWouldRoundTwice) {
  const float just_over = 1 + 0x1p-23F;
  const float just_under = 0x1p-24F * (1 - 0x1p-23F);
  for (const float scale : {1.F, -1.F, 0x1p-100F})
    for (const float c : {1.F, just_over})
      EXPECT_EQ(portable::fma(just_over, just_under * scale, c * scale),
                std::fma(just_over, just_under * scale, c * scale));
  const float tiny = 0x1p-127F + 0x1p-149F;
  EXPECT_EQ(portable::fma(0x1p-75F * just_over, 0x1p-51F * just_under, tiny), tiny);
}

TEST(Math, LogAndExpAreWithinTheirStatedError) {
  double worst = 0;
  for (const u32 word : test_words()) {
    const float u = portable::uniform(word);
    ASSERT_TRUE(u > 0 && u < 1);
    const float x = 170 * u - 85;
    worst = std::max({worst, std::abs(portable::log(u) / std::log(double{u}) - 1),
                      std::abs(portable::exp(x) / std::exp(double{x}) - 1)});
  }
  EXPECT_LT(worst, 2e-7);
}

TEST(Math, NormalsAreFiniteAndFollowBoxAndMuller) {
  Random angles({2, 0}, 0);
  double worst = 0;
  for (const u32 radial : test_words()) {
    const u32 angular = angles.word();
    const double u = std::fma(static_cast<float>(static_cast<i32>(radial)), 0x1p-31F, 0x1p-32F);
    const double radius = std::copysign(std::sqrt(-2 * std::log(std::abs(u))), u);
    const double angle = static_cast<i32>(angular) * 0x1p-32 * std::numbers::pi;
    const auto pair = portable::normal_pair(radial, angular);
    ASSERT_LT(std::hypot(pair[0], pair[1]), 6.661);
    worst =
        std::max({worst, std::abs(pair[0] - radius * std::cos(angle)), std::abs(pair[1] - radius * std::sin(angle))});
  }
  EXPECT_LT(worst, 1e-5);
}

}  // namespace
}  // namespace granary

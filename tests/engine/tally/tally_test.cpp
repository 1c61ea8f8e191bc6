#include <algorithm>
#include <cmath>
#include <numeric>

#include "granary/error.hpp"
#include "host/engine/device/buffer.hpp"
#include "host/engine/device/gpu.hpp"
#include "host/engine/tally/simulator.hpp"
#include "kernels/tally/encode.hpp"
#include "tests/support/support.hpp"

namespace granary {
namespace {

// An experiment whose paths record the given values, whatever the device, plus `gpu_error` on a GPU.
Experiment replaying(const std::vector<float>& values, const Axis& axis, float gpu_error = 0) {
  Experiment experiment;
  experiment.layout.add(axis, true);
  experiment.bind = [=](Device& device) -> Recorder {
    return [=, &device](const Records& records) {
      std::vector<u32> codes(records.count);
      const float error = device.target() == Target::cuda ? gpu_error : 0;
      for (u32 i = 0; i < records.count; ++i)
        codes[i] = portable::encode(axis, values[(records.first_path + i) % values.size()] + error);
      device.upload(records.codes, codes.data(), codes.size() * sizeof(u32));
    };
  };
  return experiment;
}

Tally tally_of(const std::vector<float>& values, const Axis& axis, const std::string& device = "cpu") {
  Notes notes;
  Machine machine({device}, notes);
  return simulate(machine, replaying(values, axis), values.size());
}

TEST(Histogram, TakesAPercentileThatFallsOnARankAtThatRank) {
  std::vector<float> values(5000);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = i < 4990 ? 1.F : static_cast<float>(100 * (i - 4989));
  const Histogram histogram = tally_of(values, make_axis(1, 0, 2000)).histogram(0);
  EXPECT_EQ(histogram.quantile(0.998).value, 1);
  EXPECT_EQ(histogram.quantile(0.9981).value, 100);
  EXPECT_NEAR(histogram.tail_mean(0.998).value, 550, 1e-9);
}

TEST(Histogram, SplitsAPointMassThatStraddlesTheTail) {
  std::vector<float> values(100, 7.3F);
  std::fill_n(values.begin(), 5, 20.F);
  const Histogram histogram = tally_of(values, make_axis(1, 0, 20)).histogram(0);
  EXPECT_NEAR(histogram.tail_mean(0.9).value, (5 * 20 + 5 * 7.3) / 10, 1e-5);
  EXPECT_NEAR(histogram.quantile(0.2).value, 7.3, 1e-5);
  EXPECT_DOUBLE_EQ(histogram.share_at_most(7.31).value, 0.95);
}

TEST(Histogram, HasAnExactMeanAndAStatedErrorOverAWideRangeOnEveryDevice) {
  std::vector<float> values;
  for (int i = 1; i < 70'000; ++i) values.push_back(static_cast<float>(std::pow(70'000.0 / i, 1.5) - 9));
  const Axis axis = make_axis(1, -9, 2e7);
  const Tally tally = tally_of(values, axis);
  for (const std::string& device : test::devices())
    EXPECT_TRUE(tally_of(values, axis, device).bins == tally.bins) << device;
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / values.size();
  EXPECT_NEAR(tally.histogram(0).mean().value, mean, 1e-7 * mean);
  EXPECT_EQ(tally.histogram(0).clipped(), 0);
  std::ranges::sort(values);
  for (const double p : {0.001, 0.3, 0.77, 0.99, 0.9999}) {
    const double exact = values[static_cast<std::size_t>(std::ceil(p * values.size())) - 1];
    EXPECT_NEAR(tally.histogram(0).quantile(p).value, exact, (1 + std::abs(exact)) / 128);
  }
}

TEST(Histogram, CountsWhatFallsOutsideItsAxis) {
  EXPECT_EQ(tally_of({-1e30F, -50, 0.5F, 50, 1e30F}, make_axis(1, -1, 1)).histogram(0).clipped(), 4);
}

// From a few codes to more than a CPU's cell can count, of which most fall at the very top of one bin.
TEST(Device, BinsEachCodeOnce) {
  constexpr u32 bin_count = 1003;
  for (const u32 count : {7U, 131U, 140'001U}) {
    std::vector<u32> codes(padded(count), 5 << bin_shift);
    std::vector<Bin> expected(bin_count);
    for (u32 i = 0; i < count; ++i) {
      codes[i] = i < count / 2 ? (bin_count << bin_shift) - 1
                 : i % 9 == 0  ? no_code
                               : (1 + i % 997) << bin_shift | i % 60'000;
      if (codes[i] == no_code) continue;
      expected[codes[i] >> bin_shift].count += 1;
      expected[codes[i] >> bin_shift].sum += codes[i] & position_mask;
    }
    for (const std::string& name : test::devices()) {
      Notes notes;
      Machine machine({name}, notes);
      Device& device = machine.device();
      const Buffer<u32> recorded(device, codes);
      const Buffer<RowBins> rows(device, std::vector<RowBins>{{0, bin_count, 500, 0}});
      const Buffer<Bin> bins(device, bin_count);
      device.bin({{0, count, static_cast<u32>(codes.size()), recorded.data()}, rows.data(), 1, bins.data()});
      EXPECT_TRUE(bins.download() == expected) << name << ", " << count;
    }
  }
}

TEST(Simulator, SumsByGroupFromAnyFirstPath) {
  std::vector<float> values;
  values.reserve(777);
  for (int i = 0; i < 777; ++i) values.push_back(std::ldexp(static_cast<float>(i % 13 - 6), i % 17));
  constexpr u64 first = 1001;
  constexpr u64 count = 2500;
  std::vector<GroupTotal> expected(path_groups);
  for (u64 path = first; path < first + count; ++path) {
    expected[path % path_groups].count += 1;
    expected[path % path_groups].sum += values[path % values.size()];
  }
  for (const std::string& name : test::devices()) {
    Notes notes;
    Machine machine({name}, notes);
    const PathBlock block{first, count};
    const Tally tally = simulate(machine, replaying(values, make_axis(1, -1e6, 1e6)), {&block, 1}, {});
    const std::vector<GroupTotal> found = tally.groups(0);
    for (u32 group = 0; group < path_groups; ++group) {
      ASSERT_EQ(found[group].count, expected[group].count) << name << ", " << group;
      ASSERT_EQ(found[group].sum, expected[group].sum) << name << ", " << group;
    }
  }
}

TEST(Simulator, StopsIfAGpuDisagreesWithTheCpu) {
  const std::string device = test::devices().back();
  if (!device.starts_with("cuda")) GTEST_SKIP() << "no GPU";
  Notes notes;
  Machine machine({device}, notes);
  EXPECT_THROW(simulate(machine, replaying({1, 2, 3}, make_axis(1, 0, 4), 1e-6F), 1000), RunError);
}

// The numbers are the CUDA runtime's own codes.
TEST(Gpu, StartUpErrorsAreExplainedPlainly) {
  if (!cuda_built) GTEST_SKIP() << "built without CUDA";
  EXPECT_EQ(explain_cuda_error(35, 0), "no NVIDIA driver is installed");
  EXPECT_TRUE(test::mentions(explain_cuda_error(35, 11040), {"too old", "11.4"}));
  EXPECT_TRUE(test::mentions(explain_cuda_error(35, 12020), {"too old", "12.2", "a CUDA 12 toolkit"}));
  EXPECT_TRUE(test::mentions(explain_cuda_error(222, 12020, 89), {"too old", "12.2", "CUDAARCHS=89 ./dev build"}));
  EXPECT_TRUE(test::mentions(explain_cuda_error(100, 13000), {"no GPU"}));
  EXPECT_TRUE(test::mentions(explain_cuda_error(209, 13000, 70), {"architecture", "7.0", "CUDA 12", "CUDAARCHS=70"}));
}

// The larger count takes Thrust's sort through several blocks.
TEST(Device, SelectsTheSmallestAsAStableSortDoes) {
  for (const u32 count : {1U, 300U, 7001U}) {
    std::vector<float> values(count);
    for (u32 i = 0; i < count; ++i) values[i] = static_cast<float>((i + 5) * 7919 % 101) / 4 - 3;
    std::vector<Selected> expected;
    expected.reserve(count);
    for (u32 i = 0; i < count; ++i) expected.push_back({values[i], i});
    std::ranges::stable_sort(expected, {}, &Selected::value);
    expected.resize(std::min(count, 200U));
    for (const std::string& name : test::devices()) {
      Notes notes;
      Machine machine({name}, notes);
      const Buffer<float> buffer(machine.device(), values);
      EXPECT_TRUE(machine.device().smallest(buffer.data(), count, 200) == expected) << name << ", " << count;
      EXPECT_EQ(machine.device().least(buffer.data(), count), expected.front().value) << name << ", " << count;
      EXPECT_EQ(buffer.download(), values) << name << ", " << count;
    }
  }
}

}  // namespace
}  // namespace granary

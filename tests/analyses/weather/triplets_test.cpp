#include "host/analyses/weather/triplets.hpp"

#include <fstream>
#include <map>
#include <set>

#include "host/analyses/weather/read.hpp"
#include "host/base/core/words.hpp"
#include "tests/support/support.hpp"

namespace granary::weather {
namespace {

TEST(Triplets, CoefficientsAndGroupsMatchR) {
  REQUIRE_SHARED("reference/triplets_midwest20.csv");
  REQUIRE_SHARED("data/weather/ushcn_midwest");
  Notes notes;
  const Model model = read_observed({test::shared("data/weather/ushcn_midwest/stations_xy.csv"),
                                     test::shared("data/weather/ushcn_midwest/maxima.csv")},
                                    notes);
  std::vector<std::size_t> odd;
  Matrix z(20, 100);
  for (std::size_t i = 0; i < 20; ++i) {
    odd.push_back(2 * i);
    std::ranges::copy(frechet_by_rank(model.record.values.row(2 * i), model.record.years, 0), &z(i, 0));
  }
  const Stations stations = model.stations.subset(odd);
  std::vector<Triplet> triplets = observe_triplets(z, stations.distances(), 4000, {});
  ASSERT_EQ(triplets.size(), 1140);
  group_triplets(triplets, 100);

  std::ifstream file(test::shared("reference/triplets_midwest20.csv"));
  std::string line;
  std::getline(file, line);
  for (const Triplet& triplet : triplets) {
    ASSERT_TRUE(std::getline(file, line));
    const std::vector<std::string> cells = split(line, ',');
    for (int i = 0; i < 3; ++i) {
      ASSERT_EQ(stations.names[triplet.stations[i]], cells[i]);
      EXPECT_NEAR(triplet.sides[i], std::stod(cells[3 + i]), 1e-4);
    }
    EXPECT_NEAR(triplet.theta, std::stod(cells[6]), 1e-8);
    ASSERT_EQ(triplet.group + 1, std::stoul(cells[7]));  // R also numbers groups as they first appear.
  }
}

TEST(Triplets, ASampleIsSpreadOverAllStations) {
  const std::vector<Triplet> triplets = observe_triplets(Matrix(30, 8, 1), Matrix(30, 30, 1), 1000, {1, 0});
  ASSERT_EQ(triplets.size(), 1000);
  std::map<u32, int> uses;
  for (const Triplet& triplet : triplets)
    for (const u32 station : triplet.stations) ++uses[station];
  for (u32 station = 0; station < 30; ++station) EXPECT_NEAR(uses[station], 100, 35);
}

TEST(Triplets, EqualTrianglesStillGiveTheGroupsAskedFor) {
  std::vector<Triplet> triplets = observe_triplets(Matrix(7, 8, 1), Matrix(7, 7, 1), 1000, {});
  group_triplets(triplets, 6);
  std::set<u32> groups;
  for (const Triplet& triplet : triplets) groups.insert(triplet.group);
  EXPECT_EQ(groups, (std::set<u32>{0, 1, 2, 3, 4, 5}));
}

}  // namespace
}  // namespace granary::weather

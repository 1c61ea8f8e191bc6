#include <cmath>

#include "host/analyses/rank/measures.hpp"
#include "host/analyses/rank/mesh.hpp"
#include "host/base/core/random.hpp"
#include "tests/support/property.hpp"

namespace granary::rank {
namespace {

double linear_field(const Vector3& p) { return 3 + 2 * p[0] - 5 * p[1] + 0.25 * p[2]; }

TEST(Mesh, IsExactForALinearFieldOnARegularGrid) {
  std::vector<Vector3> points;
  for (int day = 0; day < 8; ++day)
    for (int i = 0; i < 7; ++i)
      for (int j = 0; j < 6; ++j) points.push_back({-105 + 0.1 * i, 39 + 0.3 * j, 16000.0 + 7 * day});
  for (const double time_scale : {1e-4, 0.1 / 7, 0.02, 1.0, 30.0}) {
    const Mesh mesh(points, time_scale);
    Random random({1, 0}, 0);
    // Half of the coordinates fall on the grid's own planes, edges and hull.
    const auto within = [&](int steps) {
      return random.below(2) == 0 ? random.below(steps + 1) : steps * random.uniform();
    };
    for (int query = 0; query < 5000; ++query) {
      const Vector3 point{-105 + 0.1 * within(6), 39 + 0.3 * within(5), 16000 + 7 * within(7)};
      const Stencil stencil = mesh.locate(point);
      ASSERT_TRUE(stencil.inside) << time_scale << ": " << point[0] << ", " << point[1] << ", " << point[2];
      double value = 0;
      for (int corner = 0; corner < 4; ++corner) {
        value += stencil.weights[corner] * linear_field(points[stencil.records[corner]]);
        ASSERT_LE(std::abs(points[stencil.records[corner]][2] - point[2]), 7);
      }
      ASSERT_NEAR(value, linear_field(point), 1e-9);
    }
    const Stencil outside = mesh.locate({-106, 39, 16000});
    EXPECT_FALSE(outside.inside);
    EXPECT_EQ(outside.records[0], 0U);
  }
}

TEST(Mesh, RecordsInOnePlaneGiveTheNearest) {
  for (const int count : {1, 4, 5, 30}) {
    std::vector<Vector3> points(count);
    for (int i = 0; i < count; ++i) points[i] = {1.0 * i, 1.0 * (i * i % 7), 5};
    const Stencil stencil = Mesh(points, 1).locate({0.1, 0.1, 5});
    EXPECT_FALSE(stencil.inside);
    EXPECT_EQ(stencil.records[0], 0U);
  }
}

std::vector<double> small_amounts(std::size_t count) {
  const auto whole = *rc::gen::container<std::vector<int>>(count, rc::gen::resize(100, rc::gen::inRange(0, 7)));
  return {whole.begin(), whole.end()};
}

TEST(Orders, AreTransitiveAndTheirHasseDiagramsGenerateThem) {
  EXPECT_TRUE(test::holds([] {
    constexpr std::size_t size = 7;
    std::vector<Profile> profiles;
    while (profiles.size() < size) profiles.emplace_back(small_amounts(4), small_amounts(3));
    for (const Order order : all_orders) {
      const Matrix relation = relation_of(profiles, order);
      Matrix reach = covering(relation);
      for (std::size_t m = 0; m < size; ++m)
        for (std::size_t k = 0; k < size; ++k)
          for (std::size_t l = 0; l < size; ++l) {
            RC_ASSERT(relation(k, l) >= relation(k, m) * relation(m, l));
            reach(k, l) = std::max(reach(k, l), reach(k, m) * reach(m, l));
          }
      for (std::size_t cell = 0; cell < size * size; ++cell)
        RC_ASSERT((reach.values()[cell] > 0) == (relation.values()[cell] > relation(cell % size, cell / size)));
    }
  }));
}

// Hardy, Littlewood and Polya: transfers from the larger to the smaller give exactly the vectors that are majorized.
TEST(Orders, TransfersLowerAClassAndItsSchurConvexMeasures) {
  EXPECT_TRUE(test::holds([] {
    std::vector<double> amounts = small_amounts(6);
    amounts[0] += 1;
    const Profile before(amounts, {});
    for (int transfer = 0; transfer < 3; ++transfer) {
      double& one = amounts[*rc::gen::resize(100, rc::gen::inRange(0, 6))];
      double& other = amounts[*rc::gen::resize(100, rc::gen::inRange(0, 6))];
      const double moved = (one - other) * *rc::gen::element(0.1, 0.5, 1.0);
      one -= moved, other += moved;
    }
    for (double& amount : amounts) amount *= 1.7;
    const Profile after(amounts, {});
    RC_ASSERT(precedes(after, before, Order::majorization_total));
    RC_ASSERT(!precedes(before, after, Order::majorization_total));
    RC_ASSERT(concentration_of(after).variance <= concentration_of(before).variance + 1e-12);
    RC_ASSERT(concentration_of(after).gini <= concentration_of(before).gini + 1e-12);
  }));
}

TEST(Orders, StopLossOrderComparesEveryRetention) {
  EXPECT_TRUE(test::holds([] {
    const std::vector<double> first = small_amounts(4);
    const std::vector<double> second = small_amounts(4);
    bool never_dearer = true;
    for (int retention = 0; retention < 7; ++retention) {
      double gap = 0;
      for (int i = 0; i < 4; ++i) gap += std::max(0.0, second[i] - retention) - std::max(0.0, first[i] - retention);
      never_dearer &= gap >= 0;
    }
    RC_ASSERT(precedes({{}, first}, {{}, second}, Order::stop_loss) == never_dearer);
  }));
}

TEST(Orders, CrossingLorenzCurvesCannotBeCompared) {
  const Profile one({6, 2, 2}, {});
  const Profile other({5, 5, 0}, {});
  EXPECT_FALSE(precedes(one, other, Order::majorization));
  EXPECT_FALSE(precedes(other, one, Order::majorization));
}

}  // namespace
}  // namespace granary::rank

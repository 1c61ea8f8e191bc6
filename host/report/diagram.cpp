#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/report/svg.hpp"

namespace granary::report {
namespace {

constexpr double layer_pitch = 74;

// A node lies one layer below the lowest of those above it.
std::vector<std::size_t> node_depths(const Diagram& graph) {
  std::vector<std::size_t> depth(graph.nodes.size());
  for (const Diagram::Edge& edge : graph.edges)
    if (std::max(edge.upper, edge.lower) >= depth.size()) reject("a diagram has an edge to a node that it lacks");
  for (std::size_t pass = 0; pass < depth.size(); ++pass)
    for (const Diagram::Edge& edge : graph.edges)
      depth[edge.lower] = std::max(depth[edge.lower], std::min(depth[edge.upper] + 1, depth.size() - 1));
  return depth;
}

// Positions in (0, 1). Sorting each layer by the mean position of its nodes' neighbours undoes most crossings.
Numbers node_positions(const Diagram& graph, std::vector<std::vector<std::size_t>>& layers) {
  Numbers position(graph.nodes.size(), 0.5);
  for (int sweep = 0; sweep < 5; ++sweep)
    for (std::vector<std::size_t>& layer : layers) {
      Numbers sum = position;
      Numbers count(position.size(), 1);
      for (const Diagram::Edge& edge : graph.edges) {
        sum[edge.lower] += position[edge.upper], ++count[edge.lower];
        sum[edge.upper] += position[edge.lower], ++count[edge.upper];
      }
      std::ranges::stable_sort(layer, {}, [&](std::size_t node) { return sum[node] / count[node]; });
      for (std::size_t i = 0; i < layer.size(); ++i) position[layer[i]] = (i + 0.5) / layer.size();
    }
  return position;
}

}  // namespace

Figure diagram(const Diagram& graph) {
  const std::vector<std::size_t> depth = node_depths(graph);
  std::vector<std::vector<std::size_t>> layers(1);
  std::size_t breadth = 1;
  for (std::size_t node = 0; node < depth.size(); ++node) {
    layers.resize(std::max(layers.size(), depth[node] + 1));
    layers[depth[node]].push_back(node);
    breadth = std::max(breadth, layers[depth[node]].size());
  }
  const Numbers position = node_positions(graph, layers);
  const double width = breadth * (widest(graph.nodes) + 22) > half_width ? full_width : half_width;
  const auto height_of = [&](std::size_t node) { return 18 + layer_pitch * depth[node]; };

  Svg svg;
  for (const Diagram::Edge& edge : graph.edges) {
    const double x1 = width * position[edge.upper];
    const double x2 = width * position[edge.lower];
    const double y1 = height_of(edge.upper) + 12;
    const double y2 = height_of(edge.lower) - 12;
    // An edge that passes a layer bows aside, so that it does not seem to end at a node there.
    const double bow = depth[edge.lower] > depth[edge.upper] + 1 ? (x1 + x2 < width ? -70 : 70) : 0;
    svg.add(fmt::format(R"(<path class="{}" d="M{:.1f} {:.1f}Q{:.1f} {:.1f} {:.1f} {:.1f}"/>)",
                        edge.dashed ? "rule" : "edge", x1, y1, (x1 + x2) / 2 + bow, (y1 + y2) / 2, x2, y2));
    svg.text(std::lerp(x1, x2, 0.62) + 0.47 * bow, std::lerp(y1, y2, 0.62), edge.label, Anchor::middle,
             R"(class="small halo")");
  }
  for (std::size_t node = 0; node < depth.size(); ++node) {
    const std::string name = shortened(graph.nodes[node], width / layers[depth[node]].size() - 16);
    const double x = width * position[node];
    svg.rectangle(x - text_width(name) / 2 - 7, height_of(node) - 12, text_width(name) + 14, 24, "#d5e8f5",
                  graph.nodes[node]);
    svg.text(x, height_of(node), name, Anchor::middle);
  }
  return svg.finish(graph.title, width, 36 + layer_pitch * (layers.size() - 1));
}

}  // namespace granary::report

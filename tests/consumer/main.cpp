#include <cstdio>
#include <granary/run.hpp>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  try {
    const granary::RunSummary summary = granary::run(granary::load_study(argv[1], {"simulation.paths=10000"}));
    std::printf("%s\n", summary.digest.c_str());
    for (const granary::ModelSummary& model : summary.models)
      std::printf("%s: %.4f\n", model.name.c_str(), model.survival);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}

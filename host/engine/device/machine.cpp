#include "host/engine/device/machine.hpp"

#include <algorithm>
#include <numeric>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/engine/device/cpu.hpp"
#include "host/engine/device/gpu.hpp"

namespace granary {
namespace {

[[noreturn]] void reject_device(const std::string& request) {
  reject("--device: '{}' is not one of auto, cpu, cpu:portable, cpu:avx2, cpu:avx512, cpu:neon, cuda and cuda:N[,N]",
         request);
}

Target cpu_target_for(const std::string& request) {
  const std::vector<Target> present = cpu_targets();
  if (!request.starts_with("cpu:")) return present.back();
  for (const Target target : {Target::portable, Target::avx2, Target::avx512, Target::neon}) {
    if (cpu_target_name(target) != request) continue;
    if (std::ranges::count(present, target) == 0)
      fail("--device {}: this CPU lacks that instruction set; its best is {}", request,
           cpu_target_name(present.back()));
    return target;
  }
  reject_device(request);
}

std::vector<int> named_ordinals(const std::string& request) {
  std::vector<int> ordinals;
  if (!request.starts_with("cuda:")) return ordinals;
  for (const std::string& word : split(request.substr(5), ',')) {
    if (word.empty() || word.size() > 4 || word.find_first_not_of("0123456789") != std::string::npos)
      reject_device(request);
    if (std::ranges::count(ordinals, std::stoi(word)) > 0) reject("--device {}: GPU {} is named twice", request, word);
    ordinals.push_back(std::stoi(word));
  }
  return ordinals;
}

}  // namespace

int thread_count(int requested) {
  if (requested < 0 || requested > 4096) reject("--threads: must be from 0 to 4096, not {}", requested);
  return requested > 0 ? requested : available_threads();
}

Machine::Machine(const Compute& compute, Notes& notes, LocalRank local)
    : pool_(thread_count(compute.threads)),
      batch_(compute.batch),
      cpu_(open_cpu(cpu_target_for(compute.device), pool_)) {
  const std::string& request = compute.device;
  const std::string kind = request.substr(0, request.find(':'));
  if (request != "auto" && kind != "cpu" && kind != "cuda") reject_device(request);
  try {
    if (kind != "cpu") open_gpus(request, local, notes);
  } catch (const RunError& error) {
    if (kind == "cuda") fail("--device {}: no usable GPU: {}", request, error.what());
    gpus_.clear();  // Some may have opened before the one that failed.
    notes.inform("using {}: {}", cpu_->name(), error.what());
  }
  for (const auto& gpu : gpus_) devices_.push_back(gpu.get());
  if (gpus_.empty()) devices_.push_back(cpu_.get());
  if (request == "auto" && !gpus_.empty()) notes.inform("using {}", name());
}

void Machine::open_gpus(const std::string& request, LocalRank local, Notes& notes) {
  std::vector<int> ordinals = named_ordinals(request);
  const bool named = !ordinals.empty();
  const GpuSurvey survey = survey_gpus();
  if (survey.hardware.empty()) fail("{}", survey.problem);
  if (!named) {
    ordinals.resize(survey.hardware.size());
    std::iota(ordinals.begin(), ordinals.end(), 0);
  }
  if (local.size > 1 && local.size < std::ssize(ordinals))
    notes.warn(
        "{} ranks on this node take one GPU each, which leaves {} of its {} GPUs idle; start one rank on a node, or "
        "one for each GPU",
        local.size, std::ssize(ordinals) - local.size, ordinals.size());
  if (local.size > 1) ordinals = {ordinals[local.rank % ordinals.size()]};
  std::vector<std::string> problems;
  for (const int ordinal : ordinals) {
    if (ordinal >= std::ssize(survey.hardware))
      fail("there is no GPU {}; the last is {}", ordinal, survey.hardware.size() - 1);
    if (const std::string problem = gpu_problem(ordinal); problem.empty())
      gpus_.push_back(open_gpu(ordinal));
    else
      problems.push_back(fmt::format("cuda:{}: {}", ordinal, problem));
  }
  if (named ? !problems.empty() : gpus_.empty()) fail("{}", join(problems));
  for (const std::string& problem : problems) notes.warn("a GPU is left out: {}", problem);
}

std::string Machine::name() const {
  std::string text = devices_.front()->name();
  for (std::size_t i = 1; i < devices_.size(); ++i) text += "," + split(devices_[i]->name(), ':').back();
  return text;
}

std::vector<std::string> usable_devices() {
  std::vector<std::string> names;
  for (const Target target : cpu_targets()) names.push_back(cpu_target_name(target));
  const auto gpus = std::ssize(survey_gpus().hardware);
  for (int ordinal = 0; ordinal < gpus; ++ordinal)
    if (gpu_problem(ordinal).empty()) names.push_back(fmt::format("cuda:{}", ordinal));
  return names;
}

}  // namespace granary

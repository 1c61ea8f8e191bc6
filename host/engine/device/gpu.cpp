#include "host/engine/device/gpu.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "host/base/core/fail.hpp"
#include "kernels/tally/select.hpp"

#ifdef GRANARY_HAS_CUDA
#include <cuda_runtime_api.h>

namespace granary {
namespace {

std::string describe(const cudaDeviceProp& device) {
  return fmt::format("{}, compute capability {}.{}, {} multiprocessors, {} MB", static_cast<const char*>(device.name),
                     device.major, device.minor, device.multiProcessorCount, device.totalGlobalMem >> 20);
}

class Gpu final : public Device {
 public:
  explicit Gpu(int ordinal) : ordinal_(ordinal) {
    select();
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, ordinal), "cudaGetDeviceProperties");
    hardware_ = describe(properties);
    queue_.multiprocessors = properties.multiProcessorCount;
    check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "cudaStreamCreateWithFlags");
    queue_.stream = stream_;
    for (cudaEvent_t& event : events_)
      check(cudaEventCreateWithFlags(&event, cudaEventBlockingSync | cudaEventDisableTiming),
            "cudaEventCreateWithFlags");
  }

  // A failure while giving memory back is not reported: every result has passed a checked download by then.
  ~Gpu() override {
    release(queue_.scratch);
    for (cudaEvent_t event : events_) cudaEventDestroy(event);
    cudaStreamDestroy(stream_);
  }

  [[nodiscard]] Target target() const override { return Target::cuda; }
  [[nodiscard]] std::string name() const override { return fmt::format("cuda:{}", ordinal_); }
  [[nodiscard]] std::string hardware() const override { return hardware_; }
  [[nodiscard]] u32 units() const override { return queue_.multiprocessors; }

  [[nodiscard]] std::size_t free_bytes() override {
    std::size_t free = 0;
    std::size_t total = 0;
    select();
    check(cudaMemGetInfo(&free, &total), "cudaMemGetInfo");
    return free;
  }

  void* allocate(std::size_t bytes) override {
    void* memory = reserve(bytes);
    zero(memory, bytes);
    return memory;
  }

  void release(void* memory) noexcept override {
    if (memory != nullptr && cudaSetDevice(ordinal_) == cudaSuccess) cudaFree(memory);
  }

  void upload(void* to, const void* from, std::size_t bytes) override { copy(to, from, bytes, cudaMemcpyHostToDevice); }
  void download(void* to, const void* from, std::size_t bytes) override {
    copy(to, from, bytes, cudaMemcpyDeviceToHost);
  }

  void zero(void* memory, std::size_t bytes) override {
    select();
    if (bytes > 0) check(cudaMemsetAsync(memory, 0, bytes, stream_), "cudaMemsetAsync");
  }

  void pace() override {
    select();
    check(cudaEventRecord(events_[0], stream_), "cudaEventRecord");
    std::swap(events_[0], events_[1]);
    check(cudaEventSynchronize(events_[0]), "cudaEventSynchronize");
  }

  void bin(const Binning& binning) override {
    select();
    check(gpu::bin(binning, queue_), "cudaLaunchKernel");
  }

  float least(const float* values, u32 count) override {
    float found = 0;
    select();
    check(gpu::least(values, count, &found, queue_), "thrust::reduce");
    return found;
  }

  std::vector<Selected> smallest(const float* values, u32 count, u32 keep) override {
    keep = std::min(keep, count);
    std::vector<float> found(keep);
    std::vector<u32> positions(keep);
    select();
    check(gpu::smallest(values, count, keep, found.data(), positions.data(), queue_), "thrust::stable_sort_by_key");
    std::vector<Selected> selected(keep);
    for (u32 i = 0; i < keep; ++i) selected[i] = {found[i], positions[i]};
    return selected;
  }

 private:
  void check(int code, const std::string& call) const {
    const auto error = static_cast<cudaError_t>(code);
    if (error != cudaSuccess)
      fail("cuda:{}: {} failed: {} ({})", ordinal_, call, cudaGetErrorString(error), cudaGetErrorName(error));
  }

  void select() const { check(cudaSetDevice(ordinal_), "cudaSetDevice"); }

  void* reserve(std::size_t bytes) {
    void* memory = nullptr;
    select();
    check(cudaMalloc(&memory, std::max<std::size_t>(bytes, 1)), fmt::format("cudaMalloc of {} bytes", bytes));
    return memory;
  }

  void copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
    select();
    check(cudaMemcpyAsync(to, from, bytes, kind, stream_), "cudaMemcpyAsync");
    check(cudaStreamSynchronize(stream_), "cudaStreamSynchronize");
  }

  // Scratch for as many blocks as can be resident, within half of the free memory, and for one at least.
  void execute(const Launch& launch) override {
    const u64 block =
        sizeof(u32) * gpu::block_threads * gpu::most_unroll * (u64{launch.scratch.fast} + launch.scratch.bulk);
    const u64 wanted = block * std::min<u64>(ceil_div(launch.items, gpu::block_threads), 8 * queue_.multiprocessors);
    if (wanted > scratch_asked_ || block > queue_.scratch_bytes) {
      release(std::exchange(queue_.scratch, nullptr));
      queue_.scratch_bytes = std::clamp<u64>(free_bytes() / 2, block, wanted);
      queue_.scratch = reserve(queue_.scratch_bytes);
      scratch_asked_ = wanted;
    }
    select();
    check(launch.gpu(queue_), "cudaLaunchKernel");
  }

  int ordinal_;
  std::string hardware_;
  cudaStream_t stream_ = nullptr;
  std::array<cudaEvent_t, 2> events_{};
  gpu::Queue queue_{};
  u64 scratch_asked_ = 0;
};

// CUDA numbers its version 12.4 as 12040.
std::string cuda_version_name(int version) { return fmt::format("{}.{}", version / 1000, version % 1000 / 10); }

constexpr int oldest_toolkit = 12000;      // The first with C++20.
constexpr int oldest_cuda_13_target = 75;  // CUDA 13 dropped the GPUs before Turing.

std::string rebuild_for(int capability) {
  const std::string toolkit = capability < oldest_cuda_13_target ? ", with a CUDA 12 toolkit" : "";
  return fmt::format("rebuild for this GPU{}: CUDAARCHS={} ./dev build", toolkit, capability);
}

std::string old_driver(int driver_version) {
  return fmt::format("the NVIDIA driver is too old: it supports CUDA {}, and this build is of CUDA {}",
                     cuda_version_name(driver_version), cuda_version_name(CUDART_VERSION));
}

}  // namespace

std::string explain_cuda_error(int code, int driver_version, int capability) {
  switch (code) {
    case cudaErrorInsufficientDriver:
      if (driver_version == 0) return "no NVIDIA driver is installed";
      if (driver_version < oldest_toolkit) return old_driver(driver_version) + ". Update the driver";
      return fmt::format(
          "{}. Update the driver, or remove the build folder and rebuild with a CUDA {} toolkit: "
          "CUDACXX=/path/to/nvcc ./dev build",
          old_driver(driver_version), driver_version / 1000);
    case cudaErrorUnsupportedPtxVersion:  // A driver runs a later minor version's machine code, but not its PTX.
      return fmt::format("{}, with no machine code for this GPU. Update the driver, or {}", old_driver(driver_version),
                         rebuild_for(capability));
    case cudaErrorStubLibrary:
      return "no NVIDIA driver is installed, only the toolkit's stub of one";
    case cudaErrorSystemDriverMismatch:
      return "the NVIDIA driver's kernel module and library are of different versions; a restart may mend that";
    case cudaErrorNoDevice:
      return "the driver shows no GPU; check CUDA_VISIBLE_DEVICES";
    case cudaErrorNoKernelImageForDevice:
    case cudaErrorInvalidDeviceFunction:
    case cudaErrorJitCompilerNotFound:
      return fmt::format("this build has no code for the GPU's architecture, {}.{}; {}", capability / 10,
                         capability % 10, rebuild_for(capability));
    default:
      return fmt::format("CUDA reports: {}", cudaGetErrorString(static_cast<cudaError_t>(code)));
  }
}

GpuSurvey survey_gpus() {
  int driver = 0;
  int count = 0;
  if (cudaDriverGetVersion(&driver) != cudaSuccess) driver = 0;
  const cudaError_t counted = cudaGetDeviceCount(&count);
  if (counted != cudaSuccess || count == 0)
    return {{}, explain_cuda_error(counted != cudaSuccess ? counted : cudaErrorNoDevice, driver)};
  GpuSurvey survey;
  for (int ordinal = 0; ordinal < count; ++ordinal) {
    cudaDeviceProp properties{};
    const cudaError_t error = cudaGetDeviceProperties(&properties, ordinal);
    survey.hardware.push_back(error == cudaSuccess ? describe(properties) : explain_cuda_error(error, driver));
  }
  return survey;
}

std::string gpu_problem(int ordinal) {
  int driver = 0;
  int error = cudaDriverGetVersion(&driver);
  if (error == cudaSuccess) error = cudaSetDevice(ordinal);
  if (error == cudaSuccess) error = gpu::probe();
  if (error == cudaSuccess) return {};
  static_cast<void>(cudaGetLastError());  // Or the next launch, on another GPU, would report it.
  cudaDeviceProp properties{};
  if (const cudaError_t unknown = cudaGetDeviceProperties(&properties, ordinal); unknown != cudaSuccess)
    return explain_cuda_error(unknown, driver);
  return explain_cuda_error(error, driver, 10 * properties.major + properties.minor);
}

std::unique_ptr<Device> open_gpu(int ordinal) { return std::make_unique<Gpu>(ordinal); }

}  // namespace granary

#else

namespace granary {

std::string explain_cuda_error(int /*code*/, int /*driver_version*/, int /*capability*/) {
  return "this build has no CUDA back end; to use a GPU, rebuild with a CUDA toolkit of version 12 or later";
}
GpuSurvey survey_gpus() { return {{}, explain_cuda_error(0, 0)}; }
std::string gpu_problem(int /*ordinal*/) { return explain_cuda_error(0, 0); }
std::unique_ptr<Device> open_gpu(int ordinal) { fail("{}", gpu_problem(ordinal)); }

}  // namespace granary

#endif

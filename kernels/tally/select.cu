// The only source that includes Thrust, which is slow to compile.
#include <thrust/reduce.h>
#include <thrust/sequence.h>
#include <thrust/sort.h>
#include <thrust/system/cuda/error.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/system_error.h>

#include <cmath>
#include <memory>
#include <vector>

#include "kernels/tally/select.hpp"

namespace granary::gpu {
namespace {

void check(cudaError_t error) {
  if (error != cudaSuccess) throw thrust::system_error(error, thrust::cuda_category());
}

/// Device memory for one call, and Thrust's allocator. It uses the queue's scratch while that lasts, since cudaMalloc
/// takes longer than a small reduction.
class Workspace {
 public:
  using value_type = char;

  explicit Workspace(const Queue& queue) : scratch_(queue.scratch), scratch_left_(queue.scratch_bytes) {}

  char* allocate(std::size_t bytes) {
    constexpr std::size_t alignment = 256;  // That of cudaMalloc.
    void* memory = std::align(alignment, bytes, scratch_, scratch_left_);
    if (memory != nullptr) {
      scratch_ = static_cast<char*>(scratch_) + bytes;
      scratch_left_ -= bytes;
    } else {
      check(cudaMalloc(&memory, bytes));
      owned_.emplace_back(memory, cudaFree);
    }
    return static_cast<char*>(memory);
  }
  void deallocate(char* /*memory*/, std::size_t /*bytes*/) noexcept {}

  template <class T>
  T* take(u32 count) {
    return reinterpret_cast<T*>(allocate(count * sizeof(T)));
  }

 private:
  void* scratch_;
  std::size_t scratch_left_;
  std::vector<std::unique_ptr<void, cudaError_t (*)(void*)>> owned_;
};

struct Lesser {
  __host__ __device__ float operator()(float a, float b) const { return a < b ? a : b; }
};

template <class Body>
int error_code_of(const Body& body) {
  try {
    body();
    return cudaSuccess;
  } catch (const thrust::system_error& error) {
    return error.code().value();
  }
}

}  // namespace

int least(const float* values, u32 count, float* found, const Queue& queue) {
  return error_code_of([&] {
    Workspace workspace(queue);
    const auto policy = thrust::cuda::par(workspace).on(static_cast<cudaStream_t>(queue.stream));
    *found = thrust::reduce(policy, values, values + count, INFINITY, Lesser());
  });
}

int smallest(const float* values, u32 count, u32 keep, float* found, u32* positions, const Queue& queue) {
  return error_code_of([&] {
    const auto stream = static_cast<cudaStream_t>(queue.stream);
    Workspace workspace(queue);
    const auto policy = thrust::cuda::par(workspace).on(stream);
    float* const sorted = workspace.take<float>(count);
    u32* const order = workspace.take<u32>(count);
    check(cudaMemcpyAsync(sorted, values, count * sizeof(float), cudaMemcpyDeviceToDevice, stream));
    thrust::sequence(policy, order, order + count);
    thrust::stable_sort_by_key(policy, sorted, sorted + count, order);
    check(cudaMemcpyAsync(found, sorted, keep * sizeof(float), cudaMemcpyDeviceToHost, stream));
    check(cudaMemcpyAsync(positions, order, keep * sizeof(u32), cudaMemcpyDeviceToHost, stream));
    check(cudaStreamSynchronize(stream));
  });
}

}  // namespace granary::gpu

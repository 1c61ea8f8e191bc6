#include <cub/block/block_load.cuh>

#include "kernels/core/launch.hpp"
#include "kernels/tally/records.hpp"

namespace granary::gpu {
namespace {

constexpr u32 threads = 256;
constexpr u32 codes_per_thread = 8;
constexpr u32 tile = threads * codes_per_thread;
constexpr u32 chunk = 1U << (32 - bin_shift);  // So that a block's sum of positions fits 32 bits.
constexpr u32 window = 4096;                   // The bins around zero that a block keeps in shared memory.

__device__ void add(Bin& bin, u32 count, u32 sum) {
  atomicAdd(reinterpret_cast<unsigned long long*>(&bin.count), count);
  atomicAdd(reinterpret_cast<unsigned long long*>(&bin.sum), sum);
}

// A block bins one chunk of one row. It touches each global bin once, except for values 2^16 units from zero.
__global__ void __launch_bounds__(threads) bin_chunk(const Binning binning) {
  using Load = cub::BlockLoad<u32, threads, codes_per_thread, cub::BLOCK_LOAD_STRIPED>;
  __shared__ Load::TempStorage storage;
  __shared__ u32 counts[window], sums[window];
  const RowBins row = binning.rows[blockIdx.x];
  const u32 start = max(row.zero, window / 2 + 1) - window / 2;
  const u32 kept = min(row.count - start, window);
  Bin* const bins = binning.bins + row.first;
  for (u32 i = threadIdx.x; i < kept; i += threads) counts[i] = sums[i] = 0;
  __syncthreads();
  const u32* codes = binning.records.codes + u64{blockIdx.x} * binning.records.stride;
  const u32 end = min(binning.records.count, (blockIdx.y + 1) * chunk);
  for (u32 first = blockIdx.y * chunk; first < end; first += tile) {
    u32 loaded[codes_per_thread];
    if (first + tile <= end)
      Load(storage).Load(codes + first, loaded);
    else
      Load(storage).Load(codes + first, loaded, end - first, no_code);
#pragma unroll
    for (const u32 code : loaded) {
      if (const u32 near = (code >> bin_shift) - start; near < kept)
        atomicAdd(&counts[near], 1), atomicAdd(&sums[near], code & position_mask);
      else if (code != no_code)
        add(bins[code >> bin_shift], 1, code & position_mask);
    }
  }
  __syncthreads();
  for (u32 i = threadIdx.x; i < kept; i += threads)
    if (counts[i] != 0) add(bins[start + i], counts[i], sums[i]);
}

}  // namespace

int bin(const Binning& binning, const Queue& queue) {
  const dim3 grid(binning.row_count, ceil_div(binning.records.count, chunk));
  bin_chunk<<<grid, threads, 0, static_cast<cudaStream_t>(queue.stream)>>>(binning);
  return cudaGetLastError();
}

int probe() {
  cudaFuncAttributes attributes;
  return cudaFuncGetAttributes(&attributes, bin_chunk);
}

}  // namespace granary::gpu

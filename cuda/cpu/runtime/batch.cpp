// Runs a batch in blocks of one problem to a lane, and shares the blocks among threads.
#include <algorithm>
#include <vector>

#include "instantiate.hpp"
#include "thread_pool.hpp"
#include "transpose.hpp"

namespace torquebench::runtime {
namespace {

/// What one step of one problem has of its own.
std::size_t entries_of(const InputPort& port) { return port.is_scene ? 0 : port.size; }

/// The ports and scratch of a few blocks. Each thread keeps one, so only its largest call so far allocates.
template <class Real>
class Workspace {
 public:
  void prepare(const Shape& shape) {
    if (&shape == prepared_for_) return;
    prepared_for_ = nullptr;
    std::size_t size = shape.scratch;
    for (std::size_t i = 0; i < shape.input_count; ++i) size += entries_of(shape.inputs[i]) + spare;
    for (std::size_t i = 0; i < shape.output_count; ++i) size += shape.outputs[i].size + longest_zero_run;
    pitch = size;
    together = std::clamp<std::size_t>(cached_bytes / vector_bytes / size, 1, shape.blocks);
    if (memory_.size() < size * together) memory_.resize(size * together);
    inputs.resize(shape.input_count);
    outputs.resize(shape.output_count);

    Lanes<Real>* next = reinterpret_cast<Lanes<Real>*>(memory_.data());
    for (std::size_t i = 0; i < shape.input_count; ++i) inputs[i] = take(next, entries_of(shape.inputs[i]) + spare);
    for (std::size_t i = 0; i < shape.output_count; ++i) {
      outputs[i] = take(next, shape.outputs[i].size);
      Lanes<Real>* const zeros = take(next, longest_zero_run);
      for (std::size_t at = 0; at < together * pitch; at += pitch) {
        std::fill_n(zeros + at, longest_zero_run, Lanes<Real>{});
      }
    }
    scratch = next;
    prepared_for_ = &shape;
  }

  std::vector<Lanes<Real>*> inputs, outputs;
  Lanes<Real>* scratch = nullptr;
  /// The entries from one block to the next, and the number of blocks.
  std::size_t pitch = 0, together = 1;

 private:
  /// What the blocks may take of the second-level cache, beside the code and the caller's arrays.
  static constexpr std::size_t cached_bytes = 160 * 1024;

  /// What `gather` may write past an input's end.
  static constexpr std::size_t spare = lane_count<Real>;

  struct alignas(vector_bytes) Slot {
    unsigned char bytes[vector_bytes];
  };

  static Lanes<Real>* take(Lanes<Real>*& next, std::size_t count) { return std::exchange(next, next + count); }

  std::vector<Slot> memory_;
  const Shape* prepared_for_ = nullptr;
};

template <class Real>
struct Job {
  const Shape& shape;
  Step<Lanes<Real>> step;
  const Batch<Real>& batch;
};

/// Calls `move` with the rows of each block in turn, and with where that block lies in the workspace.
template <class Entry, class Move>
[[gnu::always_inline]] inline void each_block(Strided<Entry> port, std::size_t problems, Blocks blocks, Move move) {
  constexpr std::size_t width = Rows<Entry>::width;
  for (std::size_t at = 0; at < blocks.end; at += blocks.pitch) {
    move(Rows<Entry>(port.data, port.stride, problems), at);
    if (problems <= width) return;
    port.data += width * port.stride;
    problems -= width;
  }
}

template <class Real>
void read_inputs(const Job<Real>& job, Workspace<Real>& space, std::size_t first, Blocks blocks, std::size_t step) {
  for (std::size_t i = 0; i < job.shape.input_count; ++i) {
    const InputPort port = job.shape.inputs[i];
    Lanes<Real>* const to = space.inputs[i];
    if (port.is_scene) {
      space.inputs[i] = reinterpret_cast<Lanes<Real>*>(const_cast<Real*>(job.batch.inputs[i].data));
    } else if (step > 0 && port.fed_by >= 0) {
      const int* sources = job.shape.outputs[port.fed_by].sources;
      const Lanes<Real>* values = space.outputs.data()[port.fed_by];
      for (std::size_t at = 0; at < blocks.end; at += blocks.pitch) {
        for (std::size_t e = 0; e < port.size; ++e) to[at + e] = sources ? (values + at)[sources[e]] : values[at + e];
      }
    } else if (step == 0 || port.per_step) {
      const auto [data, stride] = job.batch.inputs[i];
      each_block<const Real>({data + first * stride + step * port.size, stride}, job.batch.count - first, blocks,
                             [=](const auto& rows, std::size_t at) { gather<Real>(rows, port.size, to + at); });
    }
  }
}

template <class Real>
void write_outputs(const Job<Real>& job, const Workspace<Real>& space, std::size_t first, Blocks blocks,
                   std::size_t step) {
  for (std::size_t i = 0; i < job.shape.output_count; ++i) {
    const std::size_t size = job.shape.outputs[i].size;
    const int* const sources = job.shape.outputs[i].sources;
    const int zeros = static_cast<int>(size) + lane_count<Real> - 1;
    const Lanes<Real>* const values = space.outputs[i];
    const auto [data, stride] = job.batch.outputs[i];
    each_block<Real>({data + first * stride + step * size, stride}, job.batch.count - first, blocks,
                     [=](const auto& rows, std::size_t at) {
                       if (sources) scatter(Sparse<Real>{values + at, sources, zeros}, size, rows);
                       else scatter(Dense<Real>{values + at}, size, rows);
                     });
  }
}

template <class Real>
void run_blocks(const void* context, std::size_t begin, std::size_t end) {
  const Job<Real>& job = *static_cast<const Job<Real>*>(context);
  thread_local Workspace<Real> of_thread;
  Workspace<Real>& space = of_thread;
  space.prepare(job.shape);
  const Lanes<Real> gravity = job.batch.gravity - Lanes<Real>{};
  for (std::size_t block = begin; block < end; block += space.together) {
    const Blocks blocks{space.pitch, space.pitch * std::min(space.together, end - block)};
    for (std::size_t step = 0; step < job.shape.steps; ++step) {
      read_inputs(job, space, block * lane_count<Real>, blocks, step);
      job.step(space.inputs.data(), space.outputs.data(), gravity, space.scratch, blocks);
      write_outputs(job, space, block * lane_count<Real>, blocks, step);
    }
  }
}

/// In vector operations. Moving an entry costs about two.
std::size_t block_cost(const Shape& shape) {
  std::size_t cost = shape.operations + 1;
  for (std::size_t i = 0; i < shape.input_count; ++i) cost += 2 * entries_of(shape.inputs[i]);
  for (std::size_t i = 0; i < shape.output_count; ++i) cost += 2 * shape.outputs[i].size;
  return cost * shape.steps;
}

}  // namespace

template <class Real>
void run_batch(const Shape& shape, Step<Lanes<Real>> step, const Batch<Real>& batch) {
  const Job<Real> job{shape, step, batch};
  const std::size_t blocks = (batch.count + lane_count<Real> - 1) / lane_count<Real>;
  share({run_blocks<Real>, &job, blocks, block_cost(shape)}, batch.threads);
}

template void run_batch<float>(const Shape&, Step<Lanes<float>>, const Batch<float>&);
template void run_batch<double>(const Shape&, Step<Lanes<double>>, const Batch<double>&);

}  // namespace torquebench::runtime

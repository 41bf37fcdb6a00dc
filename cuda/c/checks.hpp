// What the CPU and CUDA functions check before they compute, and how they say what is wrong.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdio>

namespace torquebench::c {

/// As the public header numbers them.
enum Status : int { ok, bad_argument, no_resources, no_cuda, cuda_failed };

/// One problem's part of an argument, last index fastest. A scene has the size 0, since one serves all problems.
struct Array {
  const char* name;
  std::size_t size;
  int rank;
  int shape[3];
};

/// A function's arrays, the outputs first.
struct Signature {
  const Array* arrays;
  std::size_t outputs, inputs;
};

inline thread_local char last_error[256] = "";

inline Status fail(Status status, const char* function, const char* a, const char* b = "", const char* c = "") {
  std::snprintf(last_error, sizeof last_error, "%s: %s%s%s", function, a, b, c);
  return status;
}

template <class Real>
Status check(const char* function, const Signature& signature, const Real* const* data, int count) {
  if (count < 0) return fail(bad_argument, function, "count is negative");
  if (count == 0) return ok;
  const auto start = [&](std::size_t i) { return reinterpret_cast<std::uintptr_t>(data[i]); };
  const auto bytes = [&](std::size_t i) { return signature.arrays[i].size * sizeof(Real) * static_cast<std::size_t>(count); };
  for (std::size_t i = 0; i < signature.outputs + signature.inputs; ++i) {
    const char* const name = signature.arrays[i].name;
    if (!data[i]) return fail(bad_argument, function, name, " is null");
    if (start(i) % sizeof(Real) != 0) return fail(bad_argument, function, name, " is not aligned for its type");
    // Kernels write an output while they still read the inputs, and read it again later.
    for (std::size_t o = 0; o < signature.outputs && o < i; ++o) {
      if (start(i) - start(o) < bytes(o) || start(o) - start(i) < bytes(i)) {
        return fail(bad_argument, function, signature.arrays[o].name, " shares its memory with ", name);
      }
    }
  }
  return ok;
}

}  // namespace torquebench::c

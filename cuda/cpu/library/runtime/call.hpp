// From the library's public functions to its kernels.
#pragma once

#include <cstdint>

#include "arrays.hpp"
#include "boxed.hpp"
#include "kernel.hpp"

namespace torquebench::runtime {

template <class Scalar>
constexpr bool is_compiled = std::is_same_v<Scalar, float> || std::is_same_v<Scalar, double>;

template <class Kernel, class Scalar, class = void>
struct HasSource : std::false_type {};

template <class Kernel, class Scalar>
struct HasSource<Kernel, Scalar, std::void_t<decltype(sizeof(Kernel))>> : std::true_type {};

template <class A, class B>
[[gnu::always_inline]] inline bool overlap(Strided<A> a, Strided<B> b, std::size_t count) {
  const auto start_a = reinterpret_cast<std::uintptr_t>(a.data), start_b = reinterpret_cast<std::uintptr_t>(b.data);
  return start_a - start_b < b.stride * count * sizeof(B) || start_b - start_a < a.stride * count * sizeof(A);
}

/// Kernels write an output while they still read the inputs, and read it again later.
template <class Scalar, std::size_t I, std::size_t O>
[[gnu::always_inline]] inline void refuse_overlaps(const Strided<const Scalar> (&inputs)[I],
                                                   const Strided<Scalar> (&outputs)[O], std::size_t count) {
  bool found = false;
  for (std::size_t o = 0; o < O; ++o) {
    for (std::size_t i = 0; i < I; ++i) found |= overlap(inputs[i], outputs[o], count);
    for (std::size_t i = 0; i < o; ++i) found |= overlap(outputs[i], outputs[o], count);
  }
  if (found) refuse("an output shares its memory with another array of the call");
}

template <class Kernel, class Scalar, std::size_t I, std::size_t O>
void call_boxed(const Strided<const Scalar> (&inputs)[I], const Strided<Scalar> (&outputs)[O], const Scalar& gravity) {
  using T = Boxed<Scalar>;
  constexpr std::size_t size = [] {
    constexpr const Shape& shape = Kernel::shape;
    std::size_t sum = 0;
    for (std::size_t i = 0; i < I; ++i) {
      if (!shape.inputs[i].is_scene) sum += shape.inputs[i].size * (shape.inputs[i].per_step ? shape.steps : 1);
    }
    for (std::size_t o = 0; o < O; ++o) sum += shape.outputs[o].size * shape.steps;
    return sum;
  }();
  T memory[size];
  T* next = memory;
  const T* from[I];
  T* to[O];
  for (std::size_t i = 0; i < I; ++i) {
    from[i] = Kernel::shape.inputs[i].is_scene ? reinterpret_cast<const T*>(inputs[i].data) : next;
    for (std::size_t e = 0; e < inputs[i].stride; ++e) next++->value = inputs[i].data[e];
  }
  for (std::size_t o = 0; o < O; ++o) to[o] = std::exchange(next, next + outputs[o].stride);
  run_one<Kernel>(from, to, T(gravity));
  for (std::size_t o = 0; o < O; ++o) {
    for (std::size_t e = 0; e < outputs[o].stride; ++e) outputs[o].data[e] = to[o][e].value;
  }
}

/// `FloatKernel` leaves out the terms that are too small to change a float.
template <class Scalar, class Kernel, class FloatKernel = Kernel, std::size_t I, std::size_t O>
[[gnu::always_inline]] inline void call(const Strided<const Scalar> (&inputs)[I], const Strided<Scalar> (&outputs)[O],
                                        const Scalar& gravity) {
  refuse_overlaps(inputs, outputs, 1);
  if constexpr (is_compiled<Scalar>) {
    const Scalar* from[I];
    Scalar* to[O];
    for (std::size_t i = 0; i < I; ++i) from[i] = inputs[i].data;
    for (std::size_t o = 0; o < O; ++o) to[o] = outputs[o].data;
    Compiled<std::conditional_t<std::is_same_v<Scalar, float>, FloatKernel, Kernel>, Scalar>::one(from, to, gravity);
  } else {
    static_assert(HasSource<Kernel, Scalar>::value, "include any_scalar.hpp for scalars other than float and double");
    if constexpr (HasSource<Kernel, Scalar>::value) call_boxed<Kernel>(inputs, outputs, gravity);
  }
}

template <class Real, class Kernel, class FloatKernel = Kernel, std::size_t I, std::size_t O>
void call_batch(std::size_t count, const Strided<const Real> (&inputs)[I], const Strided<Real> (&outputs)[O],
                Real gravity, int threads) {
  static_assert(is_compiled<Real>, "batches take float or double");
  refuse_overlaps(inputs, outputs, count);
  using Chosen = std::conditional_t<std::is_same_v<Real, float>, FloatKernel, Kernel>;
  Compiled<Chosen, Real>::many({count, inputs, outputs, gravity, threads});
}

}  // namespace torquebench::runtime

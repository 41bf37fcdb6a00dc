// Takes a caller's arrays where they are: pointers, C arrays, and whatever has data() and size(), Eigen's types too.
// A float or a double is an array of one.
#pragma once

#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "compiled.hpp"

namespace torquebench::runtime {

[[noreturn, gnu::cold, gnu::noinline]] inline void refuse(const char* message) {
#if defined(__cpp_exceptions)
  throw std::invalid_argument(message);
#else
  std::fprintf(stderr, "%s\n", message);
  std::abort();
#endif
}

[[noreturn, gnu::cold, gnu::noinline]] inline void refuse_size(const char* name, std::size_t size, std::size_t wanted) {
  char message[256];
  std::snprintf(message, sizeof message, "%s has %zu entries, but needs %zu", name, size, wanted);
  refuse(message);
}

[[noreturn, gnu::cold, gnu::noinline]] inline void refuse_layout(const char* name, std::size_t rows) {
  char message[256];
  std::snprintf(message, sizeof message, "%s must be stored by columns of %zu entries, with no gaps", name, rows);
  refuse(message);
}

template <class Array>
auto data_of(Array& array) {
  if constexpr (std::is_pointer_v<std::decay_t<Array>>) return static_cast<std::decay_t<Array>>(array);
  else if constexpr (std::is_floating_point_v<Array>) return &array;
  else return array.data();
}

template <class Array>
using ScalarOf = std::remove_const_t<std::remove_pointer_t<decltype(data_of(std::declval<Array&>()))>>;

template <class Array, class = void>
struct HasStrides : std::false_type {};

template <class Array>
struct HasStrides<Array, std::void_t<decltype(std::declval<Array&>().outerStride())>> : std::true_type {};

/// Eigen's blocks and maps can have gaps, and its matrices can be stored by rows.
template <class Matrix>
bool is_plain(const Matrix& matrix, std::size_t rows, std::size_t size) {
  if (matrix.innerSize() > 1 && matrix.innerStride() != 1) return false;
  if (matrix.outerSize() > 1 && matrix.outerStride() != matrix.innerSize()) return false;
  const auto inner = static_cast<std::size_t>(matrix.innerSize());
  return matrix.rows() <= 1 || matrix.cols() <= 1 || inner == size || (inner == rows && !Matrix::IsRowMajor);
}

/// Checks what can be checked of an array that holds a `rows` x `columns` matrix for each of `count` problems.
template <class Scalar, class Array>
[[gnu::always_inline]] inline Strided<Scalar> port([[maybe_unused]] const char* name, Array& array, std::size_t rows,
                                                   std::size_t columns, [[maybe_unused]] std::size_t count = 1) {
  static_assert(std::is_same_v<ScalarOf<Array>, std::remove_const_t<Scalar>>, "all arrays must have one scalar type");
  const std::size_t size = rows * columns;
  if constexpr (std::is_array_v<Array>) {
    if (std::extent_v<Array> != size * count) refuse_size(name, std::extent_v<Array>, size * count);
  } else if constexpr (std::is_floating_point_v<Array>) {
    if (size * count != 1) refuse_size(name, 1, size * count);
  } else if constexpr (!std::is_pointer_v<Array>) {
    const auto given = static_cast<std::size_t>(array.size());
    if (given != size * count) refuse_size(name, given, size * count);
    if constexpr (HasStrides<Array>::value) {
      if (given > 0 && !is_plain(array, rows, size)) refuse_layout(name, rows);
    }
  }
  return {data_of(array), size};
}

}  // namespace torquebench::runtime

// What generated kernels are written against. It includes next to nothing, since every kernel's build pays for that.
#pragma once

#include <cstddef>
#include <cstring>
#include <type_traits>

namespace torquebench::runtime {

#if defined(__AVX512F__)
constexpr int vector_bytes = 64;
#elif defined(__AVX__)
constexpr int vector_bytes = 32;
#else
constexpr int vector_bytes = 16;
#endif

template <class Element, int bytes = vector_bytes>
struct VectorOf {
  typedef Element type __attribute__((vector_size(bytes)));
};

/// One value of several problems, a problem to a lane.
template <class Real>
using Lanes = typename VectorOf<Real>::type;

template <class Real>
constexpr int lane_count = vector_bytes / static_cast<int>(sizeof(Real));

template <class T>
struct Traits {
  using Constant = T;
  static constexpr bool is_lanes = false;
};

template <>
struct Traits<Lanes<float>> {
  using Constant = float;
  static constexpr bool is_lanes = true;
};

template <>
struct Traits<Lanes<double>> {
  using Constant = double;
  static constexpr bool is_lanes = true;
};

/// The type of a pack's lanes.
template <class T>
using Element = std::decay_t<decltype(T{}[0])>;

/// The type of the constants that a T is combined with.
template <class T>
using Constant = typename Traits<T>::Constant;

/// The type of the numbers that all problems share, as those of tables and scenes.
template <class T>
using Plain = std::conditional_t<std::is_floating_point_v<Constant<T>>, Constant<T>, double>;

template <class T>
[[gnu::always_inline]] inline T constant(double value) {
  if constexpr (Traits<T>::is_lanes) return static_cast<Constant<T>>(value) - T{};
  else return T(value);
}

/// Writes an output's zeros. Lanes leave those, and repeated entries, to the transposition that follows.
template <class T>
inline void clear([[maybe_unused]] T* values, [[maybe_unused]] std::size_t count) {
  if constexpr (!Traits<T>::is_lanes) {
    for (std::size_t i = 0; i < count; ++i) values[i] = T(0.0);
  }
}
inline void clear(float* values, std::size_t count) { std::memset(values, 0, count * sizeof *values); }
inline void clear(double* values, std::size_t count) { std::memset(values, 0, count * sizeof *values); }

/// Writes an output entry that equals an earlier one.
template <class T>
[[gnu::always_inline]] inline void repeat([[maybe_unused]] T& entry, [[maybe_unused]] const T& value) {
  if constexpr (!Traits<T>::is_lanes) entry = value;
}

/// For one problem the lanes take different angles, so both results need room for a multiple of 16 entries.
void sines_and_cosines(const float* angles, int count, float* sines, float* cosines);
void sines_and_cosines(const double* angles, int count, double* sines, double* cosines);
void sines_and_cosines(const Lanes<float>* angles, int count, Lanes<float>* sines, Lanes<float>* cosines);
void sines_and_cosines(const Lanes<double>* angles, int count, Lanes<double>* sines, Lanes<double>* cosines);

template <class T>
inline void sine_cosine(const T& angle, T& sine, T& cosine) {
  T sines[std::is_floating_point_v<T> ? 16 : 1], cosines[std::is_floating_point_v<T> ? 16 : 1];
  sines_and_cosines(&angle, 1, sines, cosines);
  sine = sines[0];
  cosine = cosines[0];
}

inline float square_root(float x) { return __builtin_sqrtf(x); }
inline double square_root(double x) { return __builtin_sqrt(x); }

template <class T>
[[gnu::always_inline]] inline T square_roots(T pack) {
  for (std::size_t lane = 0; lane < sizeof pack / sizeof pack[0]; ++lane) pack[lane] = square_root(pack[lane]);
  return pack;
}

// The vector extension has no square root, and the intrinsics' header would slow every kernel's build.
#if defined(__AVX__)
#define TORQUEBENCH_ROOT(x, x86, arm) __asm__("v" x86 " %0, %0" : "+x"(x))
#elif defined(__SSE2__)
#define TORQUEBENCH_ROOT(x, x86, arm) __asm__(x86 " %0, %0" : "+x"(x))
#elif defined(__aarch64__)
#define TORQUEBENCH_ROOT(x, x86, arm) __asm__("fsqrt %0." arm ", %0." arm : "+w"(x))
#else
#define TORQUEBENCH_ROOT(x, x86, arm) x = square_roots(x)
#endif

[[gnu::always_inline]] inline Lanes<float> square_root(Lanes<float> x) {
  TORQUEBENCH_ROOT(x, "sqrtps", "4s");
  return x;
}

[[gnu::always_inline]] inline Lanes<double> square_root(Lanes<double> x) {
  TORQUEBENCH_ROOT(x, "sqrtpd", "2d");
  return x;
}

#undef TORQUEBENCH_ROOT

/// One value of one problem, with a lane for each of a robot's twin limbs.
template <class Real, int width>
using Pack = typename VectorOf<Real, width * sizeof(Real)>::type;

/// As a matrix times a pack, it gives the pack whose lane i is lane `picks[i]` of that one.
template <int... picks>
struct Permutation {
  template <class T>
  [[gnu::always_inline]] friend T operator*(Permutation, T pack) {
#if defined(__clang__)
    return __builtin_shufflevector(pack, pack, picks...);
#else
    return __builtin_shuffle(pack, decltype(pack < pack){picks...});
#endif
  }

  template <class T>
  [[gnu::always_inline]] friend T operator*(T pack, Permutation permutation) {
    return permutation * pack;
  }
};

template <class T>
inline void sines_and_cosines_of_packs(const T* angles, int count, T* sines, T* cosines) {
  using Real = Element<T>;
  sines_and_cosines(reinterpret_cast<const Real*>(angles), count * static_cast<int>(sizeof(T) / sizeof(Real)),
                    reinterpret_cast<Real*>(sines), reinterpret_cast<Real*>(cosines));
}

struct InputPort {
  /// Entries for one step.
  std::size_t size;
  bool per_step;
  /// The output that replaces this input after each step, or -1.
  int fed_by;
  /// One array of `Plain` numbers serves every problem, and says its own length. A step gets its address alone.
  bool is_scene = false;
};

/// The most lanes of any processor.
constexpr std::size_t longest_zero_run = 16;

struct OutputPort {
  /// Entries for one step.
  std::size_t size;
  /// For each entry, the first entry with the same value. A zero has `size` plus the zeros that follow it at once, as
  /// far as they make `longest_zero_run` with it. Null where every entry is its own.
  const int* sources;
};

struct Shape {
  const InputPort* inputs;
  std::size_t input_count;
  const OutputPort* outputs;
  std::size_t output_count;
  std::size_t steps;
  /// Entries of working memory that a step needs.
  std::size_t scratch;
  std::size_t operations;
  /// The most blocks that a step takes at once.
  std::size_t blocks = 1;
};

/// One problem, or blocks of them whose arrays lie `pitch` entries apart. Each stage takes all the blocks in turn,
/// while the processor still has its code decoded.
struct Blocks {
  std::size_t pitch = 1, end = 1;
};

/// One step of a computation on values of type T, with an array for each port.
template <class T>
using Step = void (*)(const T* const* inputs, T* const* outputs, const T& gravity, T* scratch, Blocks blocks);

/// All the steps of one problem. `Form` is the kernel or its packs, whose working values are of type `Value`.
template <class Kernel, class T, class Form = Kernel, class Value = T, std::size_t scratch_size = Kernel::shape.scratch>
void run_one(const T* const* inputs, T* const* outputs, const T& gravity) {
  constexpr const Shape& shape = Kernel::shape;
  alignas(vector_bytes) alignas(Value) Value scratch[scratch_size + 1];
  if constexpr (shape.steps == 1) {
    Form::template step<Value>(inputs, outputs, gravity, scratch);
  } else {
    const T* from[shape.input_count + 1];
    T* to[shape.output_count];
    for (std::size_t step = 0; step < shape.steps; ++step) {
      for (std::size_t i = 0; i < shape.input_count; ++i) {
        const InputPort& port = shape.inputs[i];
        from[i] = step > 0 && port.fed_by >= 0 ? to[port.fed_by] : inputs[i] + (port.per_step ? step * port.size : 0);
      }
      for (std::size_t i = 0; i < shape.output_count; ++i) to[i] = outputs[i] + step * shape.outputs[i].size;
      Form::template step<Value>(from, to, gravity, scratch);
    }
  }
}

}  // namespace torquebench::runtime

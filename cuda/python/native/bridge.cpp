// Calls the CPU's kernels on NumPy arrays. ctypes would take several microseconds to find the arrays' addresses.
//
// It takes only arrays that it can read where they lie, and answers None to anything else. _function.py then says what
// is wrong, or makes copies that it can take.
#include <algorithm>
#include <cstring>
#include <memory>
#include <new>
#include <vector>

#include "../src/functions.hpp"
#include "python.hpp"

namespace torquebench::c {
namespace {

/// The entries of the tuple that _function.py binds to each function.
enum Part { function_address, none, float_type, array_type, empty, large_array, dtypes, defaults };

/// Taking the interpreter's lock back can cost a waiting thread's whole turn, so short calls keep it.
constexpr std::size_t fewest_to_unlock = 32;

/// Whether a result comes from _memory.py. The C allocator keeps one middling block by itself, but not several.
bool is_large(std::size_t bytes, std::size_t results) { return bytes >= (results > 1 ? 64 << 10 : 1 << 20); }

struct Release {
  void operator()(PyObject* object) const { Py_DecRef(object); }
};
using Owned = std::unique_ptr<PyObject, Release>;

bool has_type(PyObject* object, PyObject* type) { return Owned(PyObject_Type(object)).get() == type; }

struct View : Py_buffer {
  View() : Py_buffer{} {}
  View(const View&) = delete;
  ~View() { PyBuffer_Release(this); }
};

/// The dimensions before a problem's own.
struct Leading {
  const Py_ssize_t* shape = nullptr;
  int rank = 0;
};

/// Finds the entries from one problem to the next. False where no one stride will do, or the shape is another.
template <class Real>
bool find_stride(const View& view, const Array& array, Leading& common, std::size_t& stride) {
  constexpr Py_ssize_t bytes = sizeof(Real);
  const int rank = view.ndim - array.rank;
  if (rank < 0 || std::strcmp(view.format, bytes == 4 ? "f" : "d") != 0) return false;
  if (reinterpret_cast<std::uintptr_t>(view.buf) % bytes != 0) return false;
  stride = 0;
  // obstacles.py has just made the scene, with its count.
  if (array.size == 0) return true;
  Py_ssize_t step = bytes;
  for (int k = view.ndim - 1; k >= rank; step *= view.shape[k--]) {
    if (view.shape[k] != array.shape[k - rank]) return false;
    if (view.len > 0 && view.shape[k] > 1 && view.strides[k] != step) return false;
  }
  if (rank == 0) return true;
  if (common.rank == 0) common = {view.shape, rank};
  if (rank != common.rank || !std::equal(view.shape, view.shape + rank, common.shape)) return false;
  Py_ssize_t problems = 1;
  step = 0;
  for (int k = rank - 1; k >= 0 && view.len > 0; problems *= view.shape[k--]) {
    if (view.shape[k] == 1) continue;
    if (problems == 1) step = view.strides[k];
    if (step < 0 || step % bytes != 0 || view.strides[k] != step * problems) return false;
  }
  stride = static_cast<std::size_t>(step / bytes);
  return true;
}

/// Broadcast inputs can stand for more problems than any memory holds, which NumPy then says.
std::size_t bytes_of(std::size_t count, std::size_t each) {
  return std::min<std::size_t>(count, PTRDIFF_MAX / each) * each;
}

Owned new_array(PyObject* self, PyObject* dtype, Leading leading, const Array& array, std::size_t bytes, bool large) {
  const Owned shape(PyTuple_New(leading.rank + array.rank));
  if (!shape) return nullptr;
  for (int k = 0; k < leading.rank + array.rank; ++k) {
    PyObject* const size = PyLong_FromSsize_t(k < leading.rank ? leading.shape[k] : array.shape[k - leading.rank]);
    if (!size || PyTuple_SetItem(shape.get(), k, size) != 0) return nullptr;
  }
  const Owned size(large ? PyLong_FromSsize_t(static_cast<Py_ssize_t>(bytes)) : nullptr);
  if (large && !size) return nullptr;
  PyObject* const make = PyTuple_GetItem(self, large ? large_array : empty);
  return Owned(PyObject_CallFunctionObjArgs(make, shape.get(), dtype, size.get(), nullptr));
}

PyObject* shared(PyObject* object) {
  Py_IncRef(object);
  return object;
}

bool open(PyObject* self, PyObject* object, View& view) {
  if (!has_type(object, PyTuple_GetItem(self, array_type))) return false;
  if (PyObject_GetBuffer(object, &view, PyBUF_RECORDS_RO) == 0) return true;
  PyErr_Clear();
  return false;
}

/// `views` has one for each input and then each output, and the first is open.
template <class Real>
PyObject* solve(PyObject* self, const Function& function, Real gravity, PyObject* const* given, View* views) {
  const auto [arrays, output_count, input_count] = function.signature;
  constexpr int precision = sizeof(Real) == 8;
  PyObject* const absent = PyTuple_GetItem(self, none);

  Leading leading;
  std::vector<Strided<const Real>> inputs(input_count);
  for (std::size_t i = 0; i < input_count; ++i) {
    PyObject* input = given[i];
    if (input == absent) {
      input = PyTuple_GetItem(PyTuple_GetItem(PyTuple_GetItem(self, defaults), precision), static_cast<Py_ssize_t>(i));
    }
    if (i > 0 && !open(self, input, views[i])) return shared(absent);
    if (!find_stride<Real>(views[i], arrays[output_count + i], leading, inputs[i].stride)) return shared(absent);
    inputs[i].data = static_cast<const Real*>(views[i].buf);
  }

  std::size_t count = 1;
  for (int k = 0; k < leading.rank; ++k) count *= static_cast<std::size_t>(leading.shape[k]);
  PyObject* const dtype = PyTuple_GetItem(PyTuple_GetItem(self, dtypes), precision);
  Owned results(PyTuple_New(static_cast<Py_ssize_t>(output_count)));
  if (!results) return nullptr;
  std::vector<Strided<Real>> outputs(output_count);
  for (std::size_t o = 0; o < output_count; ++o) {
    const std::size_t bytes = bytes_of(count, arrays[o].size * sizeof(Real));
    Owned output = new_array(self, dtype, leading, arrays[o], bytes, is_large(bytes, output_count));
    View& view = views[input_count + o];
    if (!output || PyObject_GetBuffer(output.get(), &view, PyBUF_WRITABLE) != 0) return nullptr;
    outputs[o] = {static_cast<Real*>(view.buf), arrays[o].size};
    PyTuple_SetItem(results.get(), static_cast<Py_ssize_t>(o), output.release());
  }

  void* const thread = count >= fewest_to_unlock ? PyEval_SaveThread() : nullptr;
  const Status status = run<Real>(function.name, function, {count, inputs.data(), outputs.data(), gravity, threads});
  if (thread) PyEval_RestoreThread(thread);
  if (status == ok) return output_count == 1 ? shared(PyTuple_GetItem(results.get(), 0)) : results.release();
  PyErr_SetString(PyExc_MemoryError, last_error);
  return nullptr;
}

/// The arguments are gravity and then each input, or None for its default.
PyObject* call_from_python(PyObject* self, PyObject* const* arguments, Py_ssize_t count) {
  const auto& function = *static_cast<const Function*>(PyLong_AsVoidPtr(PyTuple_GetItem(self, function_address)));
  const Signature& signature = function.signature;
  try {
    std::vector<View> views(signature.inputs + signature.outputs);
    const bool is_plain = count > 1 && static_cast<std::size_t>(count) == signature.inputs + 1 &&
                          has_type(arguments[0], PyTuple_GetItem(self, float_type)) && open(self, arguments[1], views[0]);
    if (!is_plain) return shared(PyTuple_GetItem(self, none));
    const double gravity = PyFloat_AsDouble(arguments[0]);
    if (views[0].itemsize == 4) return solve(self, function, static_cast<float>(gravity), arguments + 1, views.data());
    return solve(self, function, gravity, arguments + 1, views.data());
  } catch (const std::bad_alloc&) {
    return PyErr_NoMemory();
  }
}

PyMethodDef method = {"kernel", call_from_python, METH_FASTCALL, nullptr};

}  // namespace

#pragma GCC visibility push(default)

extern "C" const void* torquebench_find(const char* name) {
  for (const Function* function : functions) {
    if (std::strcmp(function->name, name) == 0) return function;
  }
  return nullptr;
}

extern "C" PyObject* torquebench_bind(PyObject* parts) { return PyCFunction_NewEx(&method, parts, nullptr); }

#pragma GCC visibility pop

}  // namespace torquebench::c

import { ARITHMETIC_FLAGS, KERNEL_FLAGS } from '../../cpu/flags.ts';
import type { LibraryNames } from './identity.ts';

export const NATIVE_FLAGS = { x86: ['-march=native', '-mprefer-vector-width=512'], other: ['-mcpu=native'] };

export function cmakeList(name: string, paths: readonly string[]): string {
  return `set(${name}\n${paths.map((path) => `  ${path}\n`).join('')})`;
}

/** The start of a project with kernels, which sets `kernel_sources` and `runtime_sources`. */
export function cmakeOpening(
  project: string,
  name: string,
  kernels: readonly string[],
  runtime: readonly string[],
): string {
  return `project(${project} LANGUAGES CXX)

include(CheckCXXCompilerFlag)
include(GNUInstallDirs)
find_package(Threads REQUIRED)

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
  message(FATAL_ERROR "${name} needs g++ or clang++, for their vector types.")
endif()

option(${name.toUpperCase()}_NATIVE "Use every instruction of the processor that builds ${name}" ON)

${cmakeList('kernel_sources', kernels)}
${cmakeList('runtime_sources', runtime)}`;
}

/** How those sources are compiled. */
export function cmakeOptions(name: string, target: string): string {
  const native = `${name.toUpperCase()}_NATIVE`;
  const add = (flags: string): string =>
    `target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")`;
  return `${add(ARITHMETIC_FLAGS.join(';'))}

# These hold in every build type. The kernels are simplified and ordered already, so higher levels only take longer.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set_source_files_properties(\${kernel_sources} PROPERTIES COMPILE_OPTIONS "${KERNEL_FLAGS.gcc.join(';')};-g0")
else()
  set_source_files_properties(\${kernel_sources} PROPERTIES COMPILE_OPTIONS "${KERNEL_FLAGS.clang.join(';')};-g0")
endif()
set_source_files_properties(\${runtime_sources} PROPERTIES COMPILE_OPTIONS -O2)

if(${native} AND NOT CMAKE_CROSSCOMPILING)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
    set(native_flags ${NATIVE_FLAGS.x86.join(' ')})
  else()
    set(native_flags ${NATIVE_FLAGS.other.join(' ')})
  endif()
  check_cxx_compiler_flag("\${native_flags}" ${native}_WORKS)
  if(${native}_WORKS)
    ${add(`\${native_flags}`)}
  endif()
endif()`;
}

export function cmakeLists(
  { package: name }: LibraryNames,
  kernels: readonly string[],
  runtime: readonly string[],
): string {
  const target = `${name}_dynamics`;
  return `cmake_minimum_required(VERSION 3.16)
${cmakeOpening(name, name, kernels, runtime)}

add_library(${target} \${kernel_sources} \${runtime_sources})
add_library(${name}::${name} ALIAS ${target})
set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
target_compile_features(${target} PUBLIC cxx_std_17)
target_link_libraries(${target} PRIVATE Threads::Threads)
target_include_directories(${target}
  PUBLIC $<BUILD_INTERFACE:\${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:\${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE include/${name} include/${name}/runtime
)
${cmakeOptions(name, target)}

set(package_folder \${CMAKE_INSTALL_LIBDIR}/cmake/${name})
install(TARGETS ${target} EXPORT ${name}Targets)
install(DIRECTORY include/ DESTINATION \${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT ${name}Targets NAMESPACE ${name}:: DESTINATION \${package_folder})
install(FILES cmake/${name}Config.cmake DESTINATION \${package_folder})
`;
}

export function cmakeConfig({ package: name }: LibraryNames): string {
  return `include(CMakeFindDependencyMacro)
find_dependency(Threads)
include("\${CMAKE_CURRENT_LIST_DIR}/${name}Targets.cmake")
`;
}

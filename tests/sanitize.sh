#!/usr/bin/env bash
# Runs the tests under the address, leak and undefined-behaviour sanitizers. It needs clang and its run-time libraries.
#   sanitize.sh [CTEST_OPTION...]   build in build/sanitize, and test
#   sanitize.sh --build TARGET...   only build
# CMAKE_BUILD_PARALLEL_LEVEL sets the number of jobs, which is otherwise one for each core.
set -euo pipefail
cd "$(dirname "$0")/.."

folder=build/sanitize
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
flags=(
  -O1 -gline-tables-only -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS
  "-fsanitize=address,undefined" -fno-sanitize-recover=all "-fsanitize-ignorelist=$PWD/tests/sanitize_ignore.txt"
  # The fuzzers share this build.
  -fsanitize=fuzzer-no-link "-fsanitize-coverage-allowlist=$PWD/tests/fuzz/coverage.txt"
  # The kernels are compiled once, for this CPU's widest vectors, which are the likeliest to overrun a buffer.
  # They have no code for Highway's AVX3_DL, which an ordinary build never chooses.
  -march=native -DHWY_COMPILE_ONLY_STATIC -DHWY_BROKEN_TARGETS=HWY_AVX3_DL
)

cmake -B "$folder" -G Ninja --log-level=WARNING -DOLEMA_TESTS=ON -DOLEMA_PYTHON=OFF -DCMAKE_BUILD_TYPE=Sanitize \
  -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_FLAGS="${flags[*]}"

if [[ ${1:-} == --build ]]; then exec cmake --build "$folder" --parallel "$jobs" --target "${@:2}"; fi
cmake --build "$folder" --parallel "$jobs"

# A finding aborts, so that no test can take it for the exit status of a refusal.
export ASAN_OPTIONS=detect_leaks=1:abort_on_error=1 UBSAN_OPTIONS=print_stacktrace=1:abort_on_error=1
ctest --test-dir "$folder" --parallel "$jobs" --output-on-failure --no-tests=error "$@"

"""What kernels and long jobs run on: compiling, SIMD vectors, threads, progress and cached results."""

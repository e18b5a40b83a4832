// filapol-worker LIBRARY [PETSC OPTIONS]: lends one more core to a program that uses the library.
// It loads the very file that the program has, so that both compute alike.
#include <iostream>

#include <dlfcn.h>

int main(int argc, char** argv) {
  void* const library = argc > 1 ? dlopen(argv[1], RTLD_NOW | RTLD_GLOBAL) : nullptr;
  void* const serve = library != nullptr ? dlsym(library, "filapol_serve_as_worker") : nullptr;
  if (serve != nullptr) return reinterpret_cast<int (*)(int, char**)>(serve)(argc - 2, argv + 2);
  const char* const reason = dlerror();
  std::cerr << "filapol-worker: " << (reason != nullptr ? reason : "only the library starts this")
            << '\n';
  return 1;
}

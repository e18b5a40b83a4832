#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// A thin wrapper of the parts of HDF5 that results need. Every failure throws, with HDF5's reason.

namespace filapol::hdf5 {

/// A program that writes calls this once, before MPI starts. It stops HDF5 from shutting down at
/// exit, where it would crash on a file that it had failed to write.
void start();

/// Opening a file turns HDF5's error printing off. This restores a host program's setting.
class KeepErrorPrinting {
 public:
  KeepErrorPrinting();
  KeepErrorPrinting(const KeepErrorPrinting&) = delete;
  KeepErrorPrinting& operator=(const KeepErrorPrinting&) = delete;
  ~KeepErrorPrinting();

 private:
  int (*print_)(std::int64_t, void*) = nullptr;
  void* context_ = nullptr;
  bool known_;
};

/// The move-only owner of an HDF5 identifier.
class Handle {
 public:
  /// Takes the identifier that the HDF5 function named `call` returned, and throws if it is an
  /// error.
  Handle(std::int64_t id, const char* call);
  Handle(Handle&& other) noexcept;
  Handle& operator=(Handle&& other) noexcept;
  ~Handle();

  operator std::int64_t() const { return id_; }
  /// Closes now, and throws if that fails: closing is when HDF5 writes what it has cached.
  void close();

 private:
  std::int64_t id_;
};

using Shape = std::vector<std::size_t>;

/// A group or dataset, which can carry attributes.
class Object {
 public:
  explicit Object(Handle handle) : handle_(std::move(handle)) {}

  void set(const std::string& name, std::string_view text) const;
  void set(const std::string& name, double number) const;
  void set(const std::string& name, int number) const;

  [[nodiscard]] bool has_attribute(const std::string& name) const;
  [[nodiscard]] std::string text(const std::string& name) const;
  [[nodiscard]] double number(const std::string& name) const;

  void close() { handle_.close(); }

 protected:
  [[nodiscard]] const Handle& handle() const { return handle_; }

 private:
  Handle handle_;
};

/// An array of numbers. A row is everything at one index of the first, slowest axis.
class Dataset : public Object {
 public:
  using Object::Object;

  [[nodiscard]] Shape shape() const;
  [[nodiscard]] std::vector<double> read() const;
  void write_rows(std::size_t first, std::span<const double> values) const;

  // These two are for a dataset that `create_bytes` has made.
  [[nodiscard]] std::string read_bytes(std::size_t first, std::size_t count) const;
  void append_bytes(std::string_view bytes) const;
};

class Group : public Object {
 public:
  using Object::Object;

  [[nodiscard]] bool contains(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] Group group(const std::string& name) const;
  [[nodiscard]] Dataset dataset(const std::string& name) const;
  [[nodiscard]] std::string read_text(const std::string& name) const;

  [[nodiscard]] Group create_group(const std::string& name) const;
  /// An array of doubles, to be filled later. An empty shape is a scalar.
  [[nodiscard]] Dataset create(const std::string& name, const Shape& shape) const;
  [[nodiscard]] Dataset create_bytes(const std::string& name) const;
  /// An array of doubles with the attribute "unit".
  void write(const std::string& name, std::span<const double> values, const Shape& shape,
             std::string_view unit) const;
  void write_integers(const std::string& name, std::span<const int> values,
                      const Shape& shape) const;
  void write_text(const std::string& name, std::string_view text) const;
};

/// Creates a file and returns its root group. The file is complete only once `close` has returned,
/// which must be called after every object in the file has been destroyed.
Group create_file(const std::filesystem::path& path);

/// Returns the root group of an existing file. A writable one must be closed like a new one.
Group open_file(const std::filesystem::path& path, bool writable = false);

}  // namespace filapol::hdf5

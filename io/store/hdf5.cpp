#include "io/store/hdf5.h"

#include <memory>
#include <numeric>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include <hdf5.h>

namespace filapol::hdf5 {
namespace {

static_assert(std::is_same_v<hid_t, std::int64_t>);

/// The innermost message on HDF5's error stack, cut down to the system's reason if it has one.
std::string last_reason() {
  std::string reason;
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  if (H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &reason) < 0) return "unknown reason";
  constexpr std::string_view marker = "error message = '";
  if (const std::size_t at = reason.find(marker); at != std::string::npos) {
    reason.erase(0, at + marker.size());
    return reason.substr(0, reason.find('\''));
  }
  return reason.substr(0, reason.find('\n'));
}

template <class Status>
Status check(Status status, const char* call) {
  if (status < 0) throw std::runtime_error(last_reason() + " (in " + call + ")");
  return status;
}

Handle make_space(const Shape& shape) {
  if (shape.empty()) return {H5Screate(H5S_SCALAR), "H5Screate"};
  const std::vector<hsize_t> sizes(shape.begin(), shape.end());
  return {H5Screate_simple(int(sizes.size()), sizes.data(), nullptr), "H5Screate_simple"};
}

std::size_t element_count(std::span<const std::size_t> shape) {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies{});
}

void require_scalar(const Handle& space) {
  if (H5Sget_simple_extent_npoints(space) != 1) throw std::runtime_error("expected a single value");
}

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1), "H5Tcopy");
  check(H5Tset_size(type, H5T_VARIABLE), "H5Tset_size");
  check(H5Tset_cset(type, H5T_CSET_UTF8), "H5Tset_cset");
  return type;
}

std::string take_text(char* text) {
  const std::unique_ptr<char, herr_t (*)(void*)> owner(text, H5free_memory);
  return text != nullptr ? text : "";
}

void set_attribute(hid_t object, const std::string& name, hid_t type, const void* value) {
  Handle attribute(H5Acreate2(object, name.c_str(), type, make_space({}), H5P_DEFAULT, H5P_DEFAULT),
                   "H5Acreate2");
  check(H5Awrite(attribute, type, value), "H5Awrite");
  attribute.close();
}

void get_attribute(hid_t object, const std::string& name, hid_t type, void* value) {
  const Handle attribute(H5Aopen(object, name.c_str(), H5P_DEFAULT), "H5Aopen");
  require_scalar({H5Aget_space(attribute), "H5Aget_space"});
  check(H5Aread(attribute, type, value), "H5Aread");
}

Handle create_dataset(hid_t group, const std::string& name, hid_t type, const Shape& shape) {
  return {H5Dcreate2(group, name.c_str(), type, make_space(shape), H5P_DEFAULT, H5P_DEFAULT,
                     H5P_DEFAULT),
          "H5Dcreate2"};
}

Object write_dataset(hid_t group, const std::string& name, hid_t type, const Shape& shape,
                     const void* values, std::size_t count) {
  if (count != element_count(shape)) throw std::logic_error(name + " does not have its shape");
  Handle dataset = create_dataset(group, name, type, shape);
  check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), "H5Dwrite");
  return Object(std::move(dataset));
}

/// The dataset's space, with the rows of `slab` selected from `first` on.
Handle select_rows(hid_t dataset, std::size_t first, const Shape& slab) {
  Handle space(H5Dget_space(dataset), "H5Dget_space");
  const std::vector<hsize_t> counts(slab.begin(), slab.end());
  std::vector<hsize_t> starts(slab.size());
  starts.at(0) = first;
  check(H5Sselect_hyperslab(space, H5S_SELECT_SET, starts.data(), nullptr, counts.data(), nullptr),
        "H5Sselect_hyperslab");
  return space;
}

Handle file_access() {
  check(H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr), "H5Eset_auto2");
  Handle access(H5Pcreate(H5P_FILE_ACCESS), "H5Pcreate");
  // No file is read while it is written, and many cluster file systems have no locks.
  check(H5Pset_file_locking(access, false, true), "H5Pset_file_locking");
  // Buffered data would be written as their dataset closes. If that fails, on a full disk, no
  // caller hears of it, and HDF5 1.14 crashes later.
  check(H5Pset_sieve_buf_size(access, 0), "H5Pset_sieve_buf_size");
  // Left to grow, the cache would keep every frame's groups in memory.
  H5AC_cache_config_t cache{.version = H5AC__CURR_CACHE_CONFIG_VERSION};
  check(H5Pget_mdc_config(access, &cache), "H5Pget_mdc_config");
  cache.min_size = cache.initial_size = cache.max_size = 1U << 18U;
  check(H5Pset_mdc_config(access, &cache), "H5Pset_mdc_config");
  return access;
}

}  // namespace

void start() {
  check(H5dont_atexit(), "H5dont_atexit");
  check(H5open(), "H5open");
}

KeepErrorPrinting::KeepErrorPrinting()
    : known_(H5Eget_auto2(H5E_DEFAULT, &print_, &context_) >= 0) {}

// A destructor has no way to report a failure.
KeepErrorPrinting::~KeepErrorPrinting() {
  if (known_) static_cast<void>(H5Eset_auto2(H5E_DEFAULT, print_, context_));
}

Handle::Handle(std::int64_t id, const char* call) : id_(check(id, call)) {}

Handle::Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}

Handle& Handle::operator=(Handle&& other) noexcept {
  std::swap(id_, other.id_);
  return *this;
}

// A destructor cannot report a failure, so objects that were written to are closed explicitly.
Handle::~Handle() {
  if (id_ >= 0) static_cast<void>(H5Idec_ref(id_));
}

void Handle::close() { check(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID)), "H5Idec_ref"); }

void Object::set(const std::string& name, std::string_view text) const {
  const std::string terminated(text);
  const char* pointer = terminated.c_str();
  set_attribute(handle_, name, text_type(), &pointer);
}

void Object::set(const std::string& name, double number) const {
  set_attribute(handle_, name, H5T_NATIVE_DOUBLE, &number);
}

void Object::set(const std::string& name, int number) const {
  set_attribute(handle_, name, H5T_NATIVE_INT, &number);
}

bool Object::has_attribute(const std::string& name) const {
  return check(H5Aexists(handle_, name.c_str()), "H5Aexists") > 0;
}

std::string Object::text(const std::string& name) const {
  char* text = nullptr;
  get_attribute(handle_, name, text_type(), &text);
  return take_text(text);
}

double Object::number(const std::string& name) const {
  double number = 0;
  get_attribute(handle_, name, H5T_NATIVE_DOUBLE, &number);
  return number;
}

Shape Dataset::shape() const {
  const Handle space(H5Dget_space(handle()), "H5Dget_space");
  std::vector<hsize_t> sizes(
      check(H5Sget_simple_extent_ndims(space), "H5Sget_simple_extent_ndims"));
  check(H5Sget_simple_extent_dims(space, sizes.data(), nullptr), "H5Sget_simple_extent_dims");
  return {sizes.begin(), sizes.end()};
}

std::vector<double> Dataset::read() const {
  std::vector<double> values(element_count(shape()));
  check(H5Dread(handle(), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()),
        "H5Dread");
  return values;
}

void Dataset::write_rows(std::size_t first, std::span<const double> values) const {
  if (values.empty()) return;
  Shape slab = shape();
  slab.at(0) = values.size() / element_count(std::span(slab).subspan(1));
  check(H5Dwrite(handle(), H5T_NATIVE_DOUBLE, make_space(slab), select_rows(handle(), first, slab),
                 H5P_DEFAULT, values.data()),
        "H5Dwrite");
}

std::string Dataset::read_bytes(std::size_t first, std::size_t count) const {
  std::string bytes(count, '\0');
  check(H5Dread(handle(), H5T_NATIVE_UCHAR, make_space({count}),
                select_rows(handle(), first, {count}), H5P_DEFAULT, bytes.data()),
        "H5Dread");
  return bytes;
}

void Dataset::append_bytes(std::string_view bytes) const {
  const std::size_t first = shape().at(0);
  const hsize_t size = first + bytes.size();
  check(H5Dset_extent(handle(), &size), "H5Dset_extent");
  check(H5Dwrite(handle(), H5T_NATIVE_UCHAR, make_space({bytes.size()}),
                 select_rows(handle(), first, {bytes.size()}), H5P_DEFAULT, bytes.data()),
        "H5Dwrite");
}

bool Group::contains(const std::string& name) const {
  return check(H5Lexists(handle(), name.c_str(), H5P_DEFAULT), "H5Lexists") > 0;
}

std::vector<std::string> Group::names() const {
  H5G_info_t info{};
  check(H5Gget_info(handle(), &info), "H5Gget_info");
  std::vector<std::string> found(info.nlinks);
  for (hsize_t n = 0; n < info.nlinks; ++n) {
    const auto get = [&](char* name, std::size_t room) {
      return check(
          H5Lget_name_by_idx(handle(), ".", H5_INDEX_NAME, H5_ITER_INC, n, name, room, H5P_DEFAULT),
          "H5Lget_name_by_idx");
    };
    found[n].resize(get(nullptr, 0));
    get(found[n].data(), found[n].size() + 1);
  }
  return found;
}

Group Group::group(const std::string& name) const {
  return Group({H5Gopen2(handle(), name.c_str(), H5P_DEFAULT), "H5Gopen2"});
}

Dataset Group::dataset(const std::string& name) const {
  return Dataset({H5Dopen2(handle(), name.c_str(), H5P_DEFAULT), "H5Dopen2"});
}

std::string Group::read_text(const std::string& name) const {
  const Handle dataset(H5Dopen2(handle(), name.c_str(), H5P_DEFAULT), "H5Dopen2");
  require_scalar({H5Dget_space(dataset), "H5Dget_space"});
  char* text = nullptr;
  check(H5Dread(dataset, text_type(), H5S_ALL, H5S_ALL, H5P_DEFAULT, &text), "H5Dread");
  return take_text(text);
}

Group Group::create_group(const std::string& name) const {
  return Group(
      {H5Gcreate2(handle(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT), "H5Gcreate2"});
}

Dataset Group::create(const std::string& name, const Shape& shape) const {
  return Dataset(create_dataset(handle(), name, H5T_NATIVE_DOUBLE, shape));
}

Dataset Group::create_bytes(const std::string& name) const {
  constexpr hsize_t none = 0, any = H5S_UNLIMITED, chunk = 1U << 14U;
  const Handle space(H5Screate_simple(1, &none, &any), "H5Screate_simple");
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE), "H5Pcreate");
  check(H5Pset_chunk(layout, 1, &chunk), "H5Pset_chunk");
  // Cached chunks would be written only as the dataset closes: see `file_access`.
  const Handle access(H5Pcreate(H5P_DATASET_ACCESS), "H5Pcreate");
  check(H5Pset_chunk_cache(access, 0, 0, 1), "H5Pset_chunk_cache");
  return Dataset(
      {H5Dcreate2(handle(), name.c_str(), H5T_NATIVE_UCHAR, space, H5P_DEFAULT, layout, access),
       "H5Dcreate2"});
}

void Group::write(const std::string& name, std::span<const double> values, const Shape& shape,
                  std::string_view unit) const {
  Object dataset =
      write_dataset(handle(), name, H5T_NATIVE_DOUBLE, shape, values.data(), values.size());
  dataset.set("unit", unit);
  dataset.close();
}

void Group::write_integers(const std::string& name, std::span<const int> values,
                           const Shape& shape) const {
  write_dataset(handle(), name, H5T_NATIVE_INT, shape, values.data(), values.size()).close();
}

void Group::write_text(const std::string& name, std::string_view text) const {
  const std::string terminated(text);
  const char* pointer = terminated.c_str();
  write_dataset(handle(), name, text_type(), {}, &pointer, 1).close();
}

Group create_file(const std::filesystem::path& path) {
  const Handle access = file_access();
  return Group({H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access), "H5Fcreate"});
}

Group open_file(const std::filesystem::path& path, bool writable) {
  const Handle access = file_access();
  return Group(
      {H5Fopen(path.c_str(), writable ? H5F_ACC_RDWR : H5F_ACC_RDONLY, access), "H5Fopen"});
}

}  // namespace filapol::hdf5

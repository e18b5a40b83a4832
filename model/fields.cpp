#include "model/fields.h"

#include <algorithm>

namespace filapol {

std::string_view next_field_name(std::string_view& list) {
  std::string_view entry = list.substr(0, list.find(','));
  list.remove_prefix(std::min(entry.size() + 1, list.size()));
  entry = entry.substr(0, entry.find(')'));  // as in "if_set(note)"
  return entry.substr(entry.find_last_of("( ") + 1);
}

}  // namespace filapol

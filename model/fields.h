#pragma once

#include <optional>
#include <string_view>
#include <type_traits>

// A structure that is stored, or passed between processes, lists its fields once:
//
//     struct Check {
//       std::string name, note;
//       FILAPOL_FIELDS(name, if_set(note))
//     };
//
// Every reader and writer works from that list, and stores a field under its member's name. So the
// name of a listed member is part of a released format. An empty std::optional is left out.

namespace filapol {

/// A member with a rule for how it is stored.
template <class Member>
struct IfSet {
  Member& member;
};
template <class Member>
struct OrNull {
  Member& member;
};

/// The field is left out while it is empty, false or zero.
template <class Member>
IfSet<Member> if_set(Member& member) {
  return {member};
}

/// The field is a std::optional that is stored even when it is empty.
template <class Member>
OrNull<Member> or_null(Member& member) {
  return {member};
}

/// The fields of this member or base class stand among those of its owner.
template <class Part>
struct Inlined {
  Part& part;
};
template <class Part>
Inlined<Part> inlined(Part& part) {
  return {part};
}

/// Takes the first entry off the text of a list of fields, and returns the name of its member.
std::string_view next_field_name(std::string_view& list);

template <class Visitor, class Member>
void visit_field(Visitor& visit, std::string_view& list, Member&& member) {
  const std::string_view name = next_field_name(list);
  if constexpr (requires { member.part; })
    member.part.fields(visit);
  else
    visit(name, member);
}

/// Calls `visit(name, member)` for each member. `list` is their source text.
template <class Visitor, class... Members>
void visit_fields(Visitor& visit, std::string_view list, Members&&... members) {
  (visit_field(visit, list, members), ...);
}

template <class Type>
concept HasFields = requires {
  typename Type::ListsFields;
};

template <class Type, template <class...> class Template>
inline constexpr bool is_instance = false;
template <class... Arguments, template <class...> class Template>
inline constexpr bool is_instance<Template<Arguments...>, Template> = true;

/// The visitor of a writer, which hands `write` the value of each field that is not left out.
template <class Write>
struct FieldsToWrite {
  Write& write;

  template <class Field>
  void operator()(std::string_view name, const Field& field) const {
    if constexpr (is_instance<Field, std::optional>) {
      if (field) write(name, *field);
    } else if constexpr (is_instance<Field, IfSet>) {
      if (is_set(field.member)) write(name, field.member);
    } else if constexpr (is_instance<Field, OrNull>) {
      write(name, field.member);
    } else {
      write(name, field);
    }
  }

  static bool is_set(const auto& member) {
    if constexpr (requires { member.empty(); })
      return !member.empty();
    else
      return bool(member);
  }
};

template <HasFields Type, class Write>
void write_fields_of(const Type& value, Write&& write) {
  const FieldsToWrite<std::remove_reference_t<Write>> visit{write};
  const_cast<Type&>(value).fields(visit);  // one list serves readers too, so it cannot be const
}

}  // namespace filapol

/// Opens the function that lists the fields, for a list that has conditions.
#define FILAPOL_LIST_FIELDS \
  using ListsFields = void; \
  void fields(auto& visit)
#define FILAPOL_VISIT(...) ::filapol::visit_fields(visit, #__VA_ARGS__, __VA_ARGS__)
#define FILAPOL_FIELDS(...) \
  FILAPOL_LIST_FIELDS { FILAPOL_VISIT(__VA_ARGS__); }

#pragma once

#include <string>

// Jobs, their results and checkpoints as bytes, which pass between processes of one build and are
// never stored. wire.cpp lists the types.

namespace filapol::wire {

template <class Value>
std::string pack(const Value& value);

template <class Value>
Value unpack(const std::string& bytes);

}  // namespace filapol::wire

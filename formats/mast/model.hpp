#pragma once

#include "formats/foreign/importer.hpp"
#include "formats/mast/syntax.hpp"

#include <map>

namespace rtlock::mast {

/// A model's objects by kind and name, and the system that is being made of them. Its calls throw InputError.
class Model {
public:
    Model(std::string_view text, const std::string& file, const Overrides& overrides);

    std::vector<Value> objects;
    Importer importer;

    /// The object of that kind which the word names.
    [[nodiscard]] const Value& named(std::string_view kind, const Value& word) const;
    /// Zero if the key is absent.
    Time time(const Value& object, std::string_view key);
    /// An execution time, on a processor of that speed.
    Time time(const Value& object, std::string_view key, Speed speed) {
        return time_at(speed, time(object, key));
    }

private:
    std::map<std::pair<std::string, std::string>, const Value*> by_name_;
};

inline const std::string& name_of(const Value& object) {
    return object.required("name").word;
}

/// MAST's tools compute the others anew.
inline bool is_preassigned(const Value& object, std::string_view key) {
    return object.find(key) != nullptr && object.word_of("preassigned") != "no";
}

std::int64_t whole_number(const Value& word);

/// The body of an activity that does this operation. `unmodelled` gets what it lacks.
Body body_of(Model& model, const Value& operation, Speed speed, std::set<std::string>& unmodelled);

} // namespace rtlock::mast

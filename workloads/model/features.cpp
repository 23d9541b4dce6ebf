#include "workloads/model/features.hpp"

namespace rtlock {

std::string ModelFeatures::in_words() const {
    std::vector<std::string> names;
    for (std::size_t index = 0; index < model_feature_names.names.size(); ++index) {
        if (has(static_cast<ModelFeature>(index))) {
            names.emplace_back(model_feature_names.names.at(index));
        }
    }
    return listed_in_words(names);
}

} // namespace rtlock

#pragma once

#include <memory>
#include <type_traits>
#include <vector>

namespace rtlock::sim {

/// Copies of the objects that make up a run. Those point into each other, so a copy is good only for being
/// written back into the object that it came from.
class Checkpoint {
public:
    /// Saves the objects now, and with each `save`. They must stay where they are.
    template <class... Objects> void cover(Objects&... objects) {
        (copies_.push_back(std::make_unique<CopyOf<Objects>>(objects)), ...);
    }

    void save() {
        for (const auto& copy : copies_) {
            copy->save();
        }
    }

    void restore() const {
        for (const auto& copy : copies_) {
            copy->restore();
        }
    }

private:
    class Copy {
    public:
        virtual ~Copy() = default;
        virtual void save() = 0;
        virtual void restore() const = 0;
    };

    template <class Object> class CopyOf final : public Copy {
    public:
        explicit CopyOf(Object& original) : original_(original), copy_(original) {}

        void save() override { overwrite(copy_, original_); }
        void restore() const override { overwrite(original_, copy_); }

    private:
        /// Assignment leaves a vector's elements where they are. Nothing may point into the vectors of an
        /// object that cannot be assigned.
        static void overwrite(Object& target, const Object& source) {
            if constexpr (std::is_copy_assignable_v<Object>) {
                target = source;
            } else {
                Object fresh = source;
                std::destroy_at(&target);
                std::construct_at(&target, std::move(fresh));
            }
        }

        Object& original_;
        Object copy_;
    };

    std::vector<std::unique_ptr<Copy>> copies_;
};

} // namespace rtlock::sim

#pragma once

#include "workloads/model/step.hpp"

#include <limits>
#include <optional>
#include <span>

namespace rtlock {

/// An entry of a task's `requests`.
struct ShortRequest {
    std::vector<Claim> claims;
    Time length;
    std::uint32_t count = 1;

    bool operator==(const ShortRequest&) const = default;
};

/// Critical sections that lie anywhere within a WCET, in any order. The times between them are its gaps.
struct ShortForm {
    Time wcet;
    std::vector<ShortRequest> requests;
    Time bcet = {};
    Time suspension = {}; ///< In all, anywhere outside its sections.
    std::optional<std::uint32_t> suspensions =
        std::nullopt; ///< In how many pieces at most. None: any number.

    /// Throws TimeOverflow.
    [[nodiscard]] Time locked_time() const;
    bool operator==(const ShortForm&) const = default;
};

/// What each job of a task does: either steps in a fixed order, or the short form.
class Body {
public:
    Body() = default;
    /// These throw TimeOverflow.
    Body(std::vector<Step> steps);
    Body(std::initializer_list<Step> steps) : Body(std::vector(steps)) {}
    /// Its sections must fit into its WCET.
    explicit Body(ShortForm form);

    /// At speed 1.
    [[nodiscard]] Time wcet() const { return wcet_; }
    [[nodiscard]] Time bcet() const { return bcet_; }

    /// The longest that one job suspends itself in all, and how often at most.
    [[nodiscard]] Time suspension() const { return suspension_; }
    [[nodiscard]] std::int64_t suspensions() const { return suspensions_; }
    static constexpr std::int64_t any_number = std::numeric_limits<std::int64_t>::max();
    /// How many of those times it holds a resource.
    [[nodiscard]] std::int64_t suspensions_in_sections() const { return suspensions_in_sections_; }
    /// Some lock step is taken while another resource is held.
    [[nodiscard]] bool nests() const { return nests_; }

    /// For the short form: its sections in the stated order, with even gaps before, between and after them.
    [[nodiscard]] const std::vector<Step>& steps() const {
        return *std::visit([](const auto& kind) { return &kind.steps; }, kind_);
    }

    /// Null for a body of fixed steps.
    [[nodiscard]] const ShortForm* short_form() const {
        const Floating* floating = std::get_if<Floating>(&kind_);
        return floating != nullptr ? &floating->form : nullptr;
    }

    /// The time that the gaps share. Zero without the short form.
    [[nodiscard]] Time total_gap() const;

    /// Calls `visit(index, is_gap)` for each of `steps`, in the order in which a job executes them. `order`
    /// permutes the short form's sections; empty means the stated order.
    template <class Visit> void for_each_step(std::span<const std::uint32_t> order, Visit visit) const {
        const Floating* floating = std::get_if<Floating>(&kind_);
        if (floating == nullptr) {
            for (std::size_t index = 0; index < steps().size(); ++index) {
                visit(index, false);
            }
            return;
        }
        const std::vector<std::uint32_t>& gaps = floating->gaps;
        visit(std::size_t{gaps.front()}, true);
        for (std::size_t turn = 0; turn + 1 < gaps.size(); ++turn) {
            const std::size_t section = order.empty() ? turn : order[turn];
            for (std::size_t index = gaps[section] + 1; index < gaps[section + 1]; ++index) {
                visit(index, false);
            }
            visit(std::size_t{gaps[turn + 1]}, true);
        }
    }

    /// The same kind of body, with `change` applied to each claim.
    template <class Change> [[nodiscard]] Body with_claims(Change change) const {
        const auto changed = [&](std::vector<Claim> claims) {
            for (Claim& claim : claims) {
                change(claim);
            }
            return claims;
        };
        if (short_form() != nullptr) {
            ShortForm form = *short_form();
            for (ShortRequest& request : form.requests) {
                request.claims = changed(request.claims);
            }
            return Body{std::move(form)};
        }
        std::vector<Step> result;
        result.reserve(steps().size());
        for (const Step& step : steps()) {
            result.push_back(
                step.match([&](const RunStep&) { return step; },
                           [&](const LockStep& lock) { return Step::lock(changed(lock.claims)); },
                           [&](const UnlockStep& unlock) { return Step::unlock(changed(unlock.claims)); },
                           [&](const SuspendStep&) { return step; }, [&](const YieldStep&) { return step; }));
        }
        return result;
    }

    bool operator==(const Body&) const = default;

private:
    struct Fixed {
        std::vector<Step> steps;

        bool operator==(const Fixed&) const = default;
    };
    struct Floating {
        ShortForm form;
        std::vector<Step> steps;
        std::vector<std::uint32_t> gaps; ///< Indices of steps. A section lies between each and the next.

        bool operator==(const Floating&) const = default;
    };

    std::variant<Fixed, Floating> kind_;
    Time wcet_;
    Time bcet_;
    Time suspension_;
    std::int64_t suspensions_ = 0;
    std::int64_t suspensions_in_sections_ = 0;
    bool nests_ = false;
};

} // namespace rtlock

#pragma once

#include <rtlock/protocols/core/machine.hpp>
#include <rtlock/protocols/core/resource_set.hpp>

#include <mutex>
#include <utility>

namespace rtlock::protocols {

/// A Machine for rules under which a release only wakes a waiter, which takes the lock when it next runs.
/// Until then a higher priority may take it first. Handing the lock over at once would let a second
/// lower-priority job block a job that locks twice, which the classic bounds rule out.
///
/// The rules are sequential code. `claim` takes the resources that a request may take and returns whether it
/// has all that it wants. `wake` names the waiters that should retry.
template <Runtime R, class Rules> class WakeAndRetry {
public:
    using RuntimeType = R;
    static constexpr Waiting waiting = Waiting::Suspend;

    struct Request : Rules::Node {
        typename R::Signal granted; ///< Raised when it is worth polling.
        bool satisfied = false;     ///< Only the requesting thread uses this.
    };

    template <class... Settings>
        requires std::constructible_from<Rules, Settings...>
    explicit WakeAndRetry(Settings&&... settings) : rules_(std::forward<Settings>(settings)...) {}

    void issue(Request& request) {
        const std::scoped_lock guarded{guard_};
        rules_.enter(request);
        retry(request);
    }

    Status poll(Request& request) {
        if (!request.satisfied && request.granted.is_raised()) {
            const std::scoped_lock guarded{guard_};
            retry(request);
        }
        return request.satisfied ? Status::Granted : Status::Waiting;
    }

    void release(Request& request) {
        const std::scoped_lock guarded{guard_};
        rules_.leave(request);
        wake();
    }

    /// Asks for more resources within a granted request, which then has to be polled again.
    void extend(Request& request, const ResourceSet& resources)
        requires requires { request.wanted; }
    {
        const std::scoped_lock guarded{guard_};
        request.wanted = resources;
        retry(request);
    }

    void shrink(Request& request, const ResourceSet& resources)
        requires requires { request.held; }
    {
        const std::scoped_lock guarded{guard_};
        request.held -= resources;
        wake();
    }

    bool is_woken(const Request& request) { return request.granted.is_raised(); }

    const Request* blocker(const Request& request) {
        const std::scoped_lock guarded{guard_};
        return static_cast<const Request*>(rules_.blocker(request));
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const { state.part(rules_); }
    template <class State> void describe(State& state, const Request& request) const {
        state.add(request.granted.is_raised(), request.satisfied);
    }

    void retry(Request& request) {
        request.granted.clear();
        request.satisfied = rules_.claim(request);
        wake();
    }

    void wake() {
        rules_.wake([](typename Rules::Node& node) { static_cast<Request&>(node).granted.raise(); });
    }

    typename R::Guard guard_;
    Rules rules_;
};

} // namespace rtlock::protocols

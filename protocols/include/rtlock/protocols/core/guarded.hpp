#pragma once

#include <rtlock/protocols/core/machine.hpp>
#include <rtlock/protocols/core/resource_set.hpp>

#include <mutex>
#include <utility>

namespace rtlock::protocols {

/// How the requests of a suspension-based protocol wait.
template <Runtime R> struct BySuspending {
    using RuntimeType = R;
    using Guard = typename R::Guard;
    using Signal = typename R::Signal;
    static constexpr Waiting waiting = Waiting::Suspend;
};

/// Rules under which a request can take and give up resources one by one.
template <class Rules>
concept Nesting =
    requires(Rules rules, typename Rules::Node node, ResourceSet resources, void (*grant)(Requester&)) {
        rules.extend(node, resources, grant);
        rules.shrink(node, resources, grant);
    };

/// Turns a protocol's queueing rules into a Machine. The rules are plain sequential code: they run under a
/// short guard, and call `grant(node)` for each request that they satisfy.
template <class Style, class Rules> class Guarded {
public:
    using RuntimeType = typename Style::RuntimeType;
    static constexpr Waiting waiting = Style::waiting;

    struct Request : Rules::Node {
        typename Style::Signal granted;
    };

    template <class... Settings>
        requires std::constructible_from<Rules, Settings...>
    explicit Guarded(Settings&&... settings) : rules_(std::forward<Settings>(settings)...) {}

    void issue(Request& request) {
        request.granted.clear();
        const std::scoped_lock guarded{guard_};
        rules_.enter(request, Grant{&request});
    }

    bool try_issue(Request& request)
        requires requires(const Rules& rules) { rules.grants_at_once(request); }
    {
        request.granted.clear();
        const std::scoped_lock guarded{guard_};
        const bool is_free = rules_.grants_at_once(request);
        if (is_free) {
            rules_.enter(request, Grant{&request});
        }
        return is_free;
    }

    Status poll(Request& request) { return request.granted.is_raised() ? Status::Granted : Status::Waiting; }

    void release(Request& request) {
        const std::scoped_lock guarded{guard_};
        rules_.leave(request, Grant{});
    }

    /// Asks for more resources within a granted request, which then has to be polled again.
    void extend(Request& request, const ResourceSet& resources)
        requires Nesting<Rules>
    {
        request.granted.clear();
        const std::scoped_lock guarded{guard_};
        rules_.extend(request, resources, Grant{&request});
    }

    /// Gives up some of a request's resources. `release` gives up the rest.
    void shrink(Request& request, const ResourceSet& resources)
        requires Nesting<Rules>
    {
        const std::scoped_lock guarded{guard_};
        rules_.shrink(request, resources, Grant{});
    }

    auto& clock()
        requires requires(Rules rules) { rules.clock(); }
    {
        return rules_.clock();
    }

    /// False while priority donation keeps the request out of the queues.
    bool is_issued(const Request& request)
        requires requires { request.issued; }
    {
        const std::scoped_lock guarded{guard_};
        return request.issued;
    }

    /// The request that this waiting request waits for, and to which it may lend its priority.
    const Request* blocker(const Request& request)
        requires requires(const Rules& rules) { rules.blocker(request); }
    {
        const std::scoped_lock guarded{guard_};
        return static_cast<const Request*>(rules_.blocker(request));
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const { state.part(rules_); }
    template <class State> void describe(State& state, const Request& request) const {
        state.add(request.granted.is_raised());
    }

    struct Grant {
        const Request* caller = nullptr;

        void operator()(Requester& node) const {
            auto& request = static_cast<Request&>(node);
            if constexpr (requires { request.granted.raise_own(); }) {
                if (caller != nullptr && &request == caller) {
                    request.granted.raise_own();
                    return;
                }
            }
            request.granted.raise();
        }
    };

    typename Style::Guard guard_;
    Rules rules_;
};

} // namespace rtlock::protocols

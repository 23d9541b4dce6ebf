#pragma once

#include <rtlock/protocols/core/guarded.hpp>

namespace rtlock::protocols {

/// Base of rules that a request passes before it reaches the `Inner` rules. Nested requests go straight to
/// `Inner`.
template <class Inner> class Stage {
public:
    template <class Grant>
    void extend(typename Inner::Node& node, const ResourceSet& resources, Grant grant)
        requires Nesting<Inner>
    {
        inner_.extend(node, resources, grant);
    }

    template <class Grant>
    void shrink(typename Inner::Node& node, const ResourceSet& resources, Grant grant)
        requires Nesting<Inner>
    {
        inner_.shrink(node, resources, grant);
    }

protected:
    explicit Stage(Inner inner) : inner_(std::move(inner)) {}
    Inner& inner() { return inner_; }
    [[nodiscard]] const Inner& inner() const { return inner_; }

private:
    Inner inner_;
};

/// The last stage of a lock without nesting: whoever gets here is satisfied.
struct Satisfied {
    struct Node : Requester {};

    template <class Grant> static void enter(Node& node, Grant grant) { grant(node); }
    template <class Grant> static void leave(Node& /*node*/, Grant /*grant*/) {}
    static const Requester* blocker(const Node& /*waiter*/) { return nullptr; }

private:
    friend Describing;
    template <class State> void describe(State& /*state*/) const {}
};

} // namespace rtlock::protocols

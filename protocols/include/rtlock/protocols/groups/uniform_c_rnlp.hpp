#pragma once

#include <rtlock/protocols/core/queue.hpp>
#include <rtlock/protocols/spin/by_spinning.hpp>

namespace rtlock::protocols {

/// The uniform variant of Jarrett, Ward and Anderson's contention-sensitive RNLP. Requests form rows that are
/// satisfied one after another. A new request joins the first row after the current one in which nothing
/// conflicts with it.
class RowRules {
public:
    struct Node : Requester {
        ResourceSet wanted; ///< Set this before `issue`.
        std::uint64_t row = 0;
        Link<Node> active;
    };

    template <class Grant> void enter(Node& node, Grant grant) {
        node.row = current_row_ + (requests_.empty() ? 0 : 1);
        for (const Node* other = requests_.front(); other != nullptr;) {
            const bool conflicts = other->row == node.row && other->wanted.meets(node.wanted);
            node.row += conflicts ? 1 : 0;
            other = conflicts ? requests_.front() : Requests::after(*other);
        }
        requests_.push_back(node);
        if (node.row == current_row_) {
            ++holders_;
            grant(node);
        }
    }

    template <class Grant> void leave(Node& node, Grant grant) {
        requests_.remove(node);
        if (--holders_ != 0) {
            return;
        }
        ++current_row_;
        for (Node* next = requests_.front(); next != nullptr; next = Requests::after(*next)) {
            if (next->row == current_row_) {
                ++holders_;
                grant(*next);
            }
        }
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        state.queue(requests_, [&](const Node& node) { state.add(node.row - current_row_); });
    }

    using Requests = Queue<Node, &Node::active>;

    Requests requests_;
    std::uint64_t current_row_ = 0;
    std::size_t holders_ = 0;
};

template <Runtime R> using UniformCRnlp = Guarded<BySpinning<R>, RowRules>;

} // namespace rtlock::protocols

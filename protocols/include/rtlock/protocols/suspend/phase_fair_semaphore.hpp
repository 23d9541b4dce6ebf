#pragma once

#include <rtlock/protocols/core/guarded.hpp>
#include <rtlock/protocols/core/queue.hpp>

namespace rtlock::protocols {

/// The queues of Brandenburg and Anderson's clustered reader-writer OMLP. Writers go in FIFO order, and
/// between two writers all waiting readers go together.
class PhaseFairRules {
public:
    struct Node : Requester {
        bool reads = false; ///< Set this before `issue`.
        Link<Node> in_line;
    };

    [[nodiscard]] bool grants_at_once(const Node& node) const {
        return writers_.empty() && (node.reads || draining_ == 0);
    }

    template <class Grant> void enter(Node& node, Grant grant) {
        (node.reads ? collecting_ : writers_).push_back(node);
        if (writers_.empty()) {
            start_read_phase(grant);
        } else if (writers_.front() == &node && draining_ == 0) {
            grant(node);
        }
    }

    template <class Grant> void leave(Node& node, Grant grant) {
        if (node.reads) {
            --draining_;
        } else {
            writers_.remove(node);
            start_read_phase(grant);
        }
        if (draining_ == 0 && !writers_.empty()) {
            grant(*writers_.front());
        }
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        state.queue(writers_);
        state.queue(collecting_);
        state.add(draining_);
    }

    template <class Grant> void start_read_phase(Grant grant) {
        while (!collecting_.empty()) {
            ++draining_;
            grant(collecting_.pop_front());
        }
    }

    Queue<Node, &Node::in_line> writers_;
    Queue<Node, &Node::in_line> collecting_; ///< Readers that wait for the next read phase.
    std::size_t draining_ = 0;               ///< Readers that hold the lock.
};

template <Runtime R> using PhaseFairSemaphore = Guarded<BySuspending<R>, PhaseFairRules>;

} // namespace rtlock::protocols

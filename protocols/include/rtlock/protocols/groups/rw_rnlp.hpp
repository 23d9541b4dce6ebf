#pragma once

#include <rtlock/protocols/core/queue.hpp>
#include <rtlock/protocols/spin/by_spinning.hpp>

namespace rtlock::protocols {

/// Ward and Anderson's R/W RNLP, for requests that ask for all their resources at once. A writer is entitled
/// once no earlier writer conflicts with it, and satisfied once the readers in its way have left. A reader
/// waits only for an entitled or satisfied writer, and goes in as soon as that writer leaves.
///
/// The caller makes each writer also ask for every resource that is ever read together with one that it
/// needs. A reader waits for one writer only if all writers in its way conflict with each other; else they
/// can take turns to keep it out.
class ReadWriteRules {
public:
    enum class State : std::uint8_t { Waiting, Entitled, Satisfied };

    struct Node : Requester {
        ResourceSet wanted; ///< Set this and `reads` before `issue`.
        bool reads = false;
        State state = State::Waiting;
        Link<Node> by_timestamp;
    };

    template <class Grant> void enter(Node& node, Grant grant) {
        node.state = State::Waiting;
        (node.reads ? readers_ : writers_).push_back(node);
        serve(grant);
    }

    template <class Grant> void leave(Node& node, Grant grant) {
        (node.reads ? readers_ : writers_).remove(node);
        if (!node.reads) {
            closed_to_readers_ -= node.wanted;
        }
        serve(grant);
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        for (const Requests* requests : {&readers_, &writers_}) {
            state.queue(*requests, [&](const Node& node) { state.add(node.state); });
        }
    }

    using Requests = Queue<Node, &Node::by_timestamp>;

    /// Readers first, so that their phase comes between two write phases.
    template <class Grant> void serve(Grant grant) {
        ResourceSet being_read;
        for (Node* reader = readers_.front(); reader != nullptr; reader = Requests::after(*reader)) {
            if (reader->state == State::Waiting && !reader->wanted.meets(closed_to_readers_)) {
                reader->state = State::Satisfied;
                grant(*reader);
            }
            if (reader->state == State::Satisfied) {
                being_read |= reader->wanted;
            }
        }
        ResourceSet ahead;
        for (Node* writer = writers_.front(); writer != nullptr; writer = Requests::after(*writer)) {
            if (writer->state == State::Waiting && !writer->wanted.meets(ahead)) {
                writer->state = State::Entitled;
                closed_to_readers_ |= writer->wanted;
            }
            if (writer->state == State::Entitled && !writer->wanted.meets(being_read)) {
                writer->state = State::Satisfied;
                grant(*writer);
            }
            ahead |= writer->wanted;
        }
    }

    Requests readers_;
    Requests writers_;
    ResourceSet closed_to_readers_;
};

template <Runtime R> using RwRnlp = Guarded<BySpinning<R>, ReadWriteRules>;

} // namespace rtlock::protocols

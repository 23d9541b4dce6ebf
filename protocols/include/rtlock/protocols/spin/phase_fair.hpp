#pragma once

#include <rtlock/protocols/spin/ticket.hpp>

namespace rtlock::protocols {

/// The phase-fair ticket lock of Brandenburg and Anderson, "Spin-Based Reader-Writer Synchronization for
/// Multiprocessor Real-Time Systems". Readers count themselves in and out. The low bits of the entry count
/// say whether a writer is present, and in which of two phases.
template <Runtime R> class PhaseFairLock {
public:
    using RuntimeType = R;
    static constexpr Waiting waiting = Waiting::Spin;

    struct Request {
        bool reads = false; ///< Set this before `issue`.
        bool announced = false;
        std::uint32_t seen = 0; ///< On entry: the writer bits (reader), or the reader count (writer).
        typename TicketLock<R>::Request among_writers;
    };

    void issue(Request& request) {
        if (request.reads) {
            // Acquire, to follow the last writer if none is present.
            request.seen = readers_in_.fetch_add(one_reader, std::memory_order_acquire) & writer_bits;
        } else {
            request.announced = false;
            writers_.issue(request.among_writers);
        }
    }

    bool try_issue(Request& request) { return request.reads ? try_read(request) : try_write(request); }

    Status poll(Request& request) {
        if (request.reads) {
            // The phase bit tells the next writer from this one, even if the reader misses the gap between
            // them.
            const bool is_over = request.seen == 0 ||
                                 (readers_in_.load(std::memory_order_acquire) & writer_bits) != request.seen;
            return is_over ? Status::Granted : Status::Waiting;
        }
        if (!request.announced) {
            if (writers_.poll(request.among_writers) != Status::Granted) {
                return Status::Waiting;
            }
            // Relaxed: the ticket lock synchronizes with the last writer, and the load below with the
            // readers.
            request.seen = readers_in_.fetch_add(bits_of(request), std::memory_order_relaxed);
            request.announced = true;
        }
        return readers_out_.load(std::memory_order_acquire) == request.seen ? Status::Granted
                                                                            : Status::Waiting;
    }

    void release(Request& request) {
        if (request.reads) {
            readers_out_.fetch_add(one_reader, std::memory_order_release);
        } else {
            readers_in_.fetch_sub(bits_of(request), std::memory_order_release);
            writers_.release(request.among_writers);
        }
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        state.add((readers_in_.load(std::memory_order_relaxed) & present_bit) != 0);
    }
    template <class State> void describe(State& state, const Request& request) const {
        if (request.reads) {
            state.add(request.seen != 0 &&
                      (readers_in_.load(std::memory_order_relaxed) & writer_bits) == request.seen);
            return;
        }
        state.part(writers_, request.among_writers);
        state.add(request.announced,
                  request.announced ? request.seen - readers_out_.load(std::memory_order_relaxed) : 0);
    }

    static constexpr std::uint32_t phase_bit = 1;
    static constexpr std::uint32_t present_bit = 2;
    static constexpr std::uint32_t writer_bits = phase_bit | present_bit;
    static constexpr std::uint32_t one_reader = 4;

    /// Only for the writer whose turn it is. A ticket that a failed `try_write` gave back must not count, or
    /// two writers in a row would show the same phase.
    [[nodiscard]] std::uint32_t bits_of(const Request& writer) const {
        return present_bit | ((writer.among_writers.ticket - tickets_given_back_) & phase_bit);
    }

    bool try_read(Request& request) {
        request.seen = 0;
        std::uint32_t entered = readers_in_.load(std::memory_order_relaxed);
        while ((entered & writer_bits) == 0) {
            // Acquire, as in `issue`.
            if (readers_in_.compare_exchange_strong(entered, entered + one_reader, std::memory_order_acquire,
                                                    std::memory_order_relaxed)) {
                return true;
            }
        }
        return false;
    }

    bool try_write(Request& request) {
        if (!writers_.try_issue(request.among_writers)) {
            return false;
        }
        writers_.poll(request.among_writers); // acquires what the last writer wrote
        // Relaxed: the poll that follows reads this count again, and acquires.
        std::uint32_t entered = request.seen = readers_out_.load(std::memory_order_relaxed);
        request.announced = readers_in_.compare_exchange_strong(
            entered, entered + bits_of(request), std::memory_order_relaxed, std::memory_order_relaxed);
        if (!request.announced) {
            ++tickets_given_back_;
            writers_.release(request.among_writers);
        }
        return request.announced;
    }

    typename R::template Atomic<std::uint32_t> readers_in_{0};
    typename R::template Atomic<std::uint32_t> readers_out_{0};
    TicketLock<R> writers_;
    std::uint32_t tickets_given_back_ = 0; ///< Guarded by `writers_`.
};

} // namespace rtlock::protocols

#pragma once

#include "experiments/record/transcriber.hpp"

namespace rtlock::record {

/// Owns the memory that the recorded threads write to, and empties their rings.
class Collector {
public:
    /// Each ring holds at least that many events. Throws MachineError.
    Collector(std::size_t ring_events, Transcriber& transcriber);
    Collector(const Collector&) = delete;
    Collector& operator=(const Collector&) = delete;
    ~Collector();

    /// By which another process opens the memory.
    [[nodiscard]] std::string path() const;

    /// Passes on all events so far, and gives their number.
    std::size_t drain();
    /// Looks at each thread from outside. That finds those that were killed, and the priority of one that
    /// never waits.
    void sample();
    void finish();

private:
    struct Followed {
        std::size_t slot;
        RecordedThread thread;
        pid_t id;
        recorder::Attributes last_seen = {};
        std::int64_t last_ran = 0;
        bool is_gone = false;
    };

    void find_new_threads();
    std::size_t drain(const Followed& followed);
    void sample(Followed& followed);
    void retire(const Followed& followed);

    Transcriber& transcriber_;
    std::size_t cells_;
    std::size_t bytes_;
    int descriptor_;
    recorder::Area* area_ = nullptr;
    std::map<std::uint32_t, Followed>
        threads_; ///< By number, so that a process's modules come before its locks.
    std::uint32_t found_ = 0;
};

} // namespace rtlock::record

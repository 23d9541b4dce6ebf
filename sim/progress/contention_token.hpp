#pragma once

#include "sim/progress/boosting.hpp"

#include <algorithm>

namespace rtlock::sim {

/// The partitioned OMLP: a job needs its processor's one contention token to issue a request, and a holder is
/// boosted. Only the highest-priority pending job may take the token; otherwise lower-priority jobs would
/// take it each time that job suspends, and the protocol's bound of one such request per job would not hold.
class ContentionToken final : public Boosting {
public:
    explicit ContentionToken(const Instance& instance)
        : instance_(instance), processors_(instance.platform.clusters()) {}

    bool begin_section(TaskId task, LockId /*lock*/) override {
        Processor& processor = processor_of(task);
        if (processor.token_taken || !dispatcher().among_highest_pending(task)) {
            processor.waiting.push_back(task);
            return false;
        }
        processor.token_taken = true;
        return true;
    }

    void end_section(TaskId task) override {
        Boosting::end_section(task);
        processor_of(task).token_taken = false;
        offer_token(processor_of(task));
    }

    [[nodiscard]] bool watches_jobs() const override { return true; }
    void departed(TaskId task) override { offer_token(processor_of(task)); }

    void describe(Fingerprint& fingerprint) const override {
        for (const Processor& processor : processors_) {
            fingerprint.add(processor.token_taken);
            fingerprint.add_list(processor.waiting);
        }
    }

private:
    struct Processor {
        bool token_taken = false;
        std::vector<TaskId> waiting;
    };

    void reset() override {
        for (Processor& processor : processors_) {
            processor.token_taken = false;
            processor.waiting.clear();
        }
    }

    Processor& processor_of(TaskId task) { return processors_[instance_.tasks[task].cluster]; }

    void offer_token(Processor& processor) {
        const auto highest = std::ranges::find_if(
            processor.waiting, [&](TaskId task) { return dispatcher().among_highest_pending(task); });
        if (!processor.token_taken && highest != processor.waiting.end()) {
            jobs().retry(*highest);
            processor.waiting.erase(highest);
        }
    }

    const Instance& instance_;
    PerCluster<Processor> processors_;
};

} // namespace rtlock::sim

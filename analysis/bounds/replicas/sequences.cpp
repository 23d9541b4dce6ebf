#include "analysis/bounds/replicas/sequences.hpp"

#include <algorithm>
#include <functional>
#include <tuple>

namespace rtlock::analysis {
namespace {

class SequenceSearch {
public:
    SequenceSearch(SequenceProblem problem, ReplicaRequest request, std::int64_t& steps_left)
        : problem_(std::move(problem)), request_(request), steps_left_(steps_left),
          used_(problem_.rivals.size()) {
        for (Rival& rival : problem_.rivals) {
            std::ranges::sort(rival.requests, std::greater{});
            rival.requests.erase(std::ranges::unique(rival.requests).begin(), rival.requests.end());
        }
        merge_roomy_clusters();
        std::ranges::sort(problem_.rivals, std::greater{}, [](const Rival& rival) {
            return std::tuple{longest_of(rival), rival.requests, rival.cluster};
        });
    }

    std::optional<Time> run() && {
        extend();
        return steps_left_ > 0 ? std::optional{worst_} : std::nullopt;
    }

private:
    struct Booking {
        Time start;
        Time end;
        std::uint32_t replicas;
    };

    static Time longest_of(const Rival& rival) {
        return std::ranges::max(rival.requests, {}, &ReplicaRequest::length).length;
    }

    /// A cluster with a processor for each of its rivals imposes no limit. Merging all such clusters makes
    /// rivals with equal requests interchangeable, which prunes the search.
    void merge_roomy_clusters() {
        PerCluster<std::int64_t> rivals_in(problem_.processors.size());
        for (const Rival& rival : problem_.rivals) {
            ++rivals_in[rival.cluster];
        }
        const ClusterId roomy{problem_.processors.size()};
        problem_.processors.push_back(0);
        for (Rival& rival : problem_.rivals) {
            if (rivals_in[rival.cluster] <= problem_.processors[rival.cluster]) {
                rival.cluster = roomy;
                ++problem_.processors[roomy];
            }
        }
        for (const ClusterId cluster : rivals_in.ids()) {
            room_ += std::min(rivals_in[cluster], problem_.processors[cluster]);
        }
    }

    [[nodiscard]] bool has_room(Time time, std::uint32_t replicas) const {
        std::uint64_t held = replicas;
        for (const Booking& booking : bookings_) {
            held += booking.start <= time && time < booking.end ? booking.replicas : 0;
        }
        return held <= problem_.replicas;
    }

    [[nodiscard]] Time start_of(ReplicaRequest request) const {
        const Time earliest =
            problem_.order == Order::Fifo && !bookings_.empty() ? bookings_.back().start : zero_time;
        const auto fits = [&](Time start) {
            return has_room(start, request.replicas) &&
                   std::ranges::all_of(bookings_, [&](const Booking& booking) {
                       return booking.start <= start || booking.start >= start + request.length ||
                              has_room(booking.start, request.replicas);
                   });
        };
        if (fits(earliest)) {
            return earliest;
        }
        Time start = never;
        for (const Booking& booking : bookings_) {
            start = booking.end > earliest && booking.end < start && fits(booking.end) ? booking.end : start;
        }
        return start;
    }

    /// An upper bound for pruning: the longest unused rivals run one after another, behind all bookings.
    [[nodiscard]] Time most_possible() const {
        Time most;
        for (const Booking& booking : bookings_) {
            most = std::max(most, booking.end);
        }
        std::int64_t left = room_ - std::ssize(bookings_);
        for (std::size_t index = 0; index < used_.size() && left > 0; ++index) {
            if (!used_[index]) {
                most = checked_sum(most, longest_of(problem_.rivals[index]));
                --left;
            }
        }
        return most;
    }

    void extend() {
        --steps_left_;
        worst_ = std::max(worst_, start_of(request_));
        const Time most = most_possible();
        for (std::size_t index = 0; index < used_.size() && most > worst_ && steps_left_ > 0; ++index) {
            const Rival& rival = problem_.rivals[index];
            const bool twin_is_unused = index > 0 && !used_[index - 1] &&
                                        problem_.rivals[index - 1].cluster == rival.cluster &&
                                        problem_.rivals[index - 1].requests == rival.requests;
            if (used_[index] || twin_is_unused || problem_.processors[rival.cluster] == 0) {
                continue;
            }
            used_[index] = true;
            --problem_.processors[rival.cluster];
            for (const ReplicaRequest request : rival.requests) {
                const Time start = start_of(request);
                bookings_.push_back({start, start + request.length, request.replicas});
                extend();
                bookings_.pop_back();
            }
            ++problem_.processors[rival.cluster];
            used_[index] = false;
        }
    }

    SequenceProblem problem_;
    ReplicaRequest request_;
    std::int64_t& steps_left_;
    std::int64_t room_ = 0;
    std::vector<bool> used_;
    std::vector<Booking> bookings_;
    Time worst_;
};

} // namespace

std::int64_t fewest_holders(std::vector<std::uint32_t> demands, std::uint32_t replicas,
                            std::int64_t processors) {
    std::ranges::sort(demands, std::greater{});
    std::uint64_t sum = 0;
    for (std::int64_t fitting = 0; fitting < std::min(processors, std::ssize(demands)); ++fitting) {
        sum += demands[static_cast<std::size_t>(fitting)];
        if (sum > replicas) {
            return fitting;
        }
    }
    return processors;
}

Time holistic_spin(std::span<const std::pair<ReplicaRequest, std::int64_t>> sequence, std::uint32_t replicas,
                   std::int64_t processors) {
    std::vector<std::uint32_t> demands;
    WideInt area = 0; // the aggregate replica execution time
    for (const auto& [request, instances] : sequence) {
        demands.insert(demands.end(), static_cast<std::size_t>(std::min(instances, processors)),
                       request.replicas);
        area += WideInt{checked_product(instances, request.length).ns()} * request.replicas;
    }
    if (demands.empty()) {
        return zero_time;
    }
    const std::int64_t held_while_one_waits = std::int64_t{replicas} - std::ranges::max(demands) + 1;
    const WideInt spin =
        ((processors - fewest_holders(demands, replicas, processors)) * area + held_while_one_waits - 1) /
        held_while_one_waits;
    if (spin > longest_time.ns()) {
        throw TimeOverflow{};
    }
    return Time{static_cast<std::int64_t>(spin)};
}

std::optional<Time> worst_sequence(SequenceProblem problem, ReplicaRequest request,
                                   std::int64_t& steps_left) {
    return SequenceSearch{std::move(problem), request, steps_left}.run();
}

} // namespace rtlock::analysis

#include "analysis/constraints/neighbours.hpp"

#include <algorithm>

namespace rtlock::analysis {

std::vector<Neighbour> neighbours_on(BlockingProgram& program, const SectionTable& sections, LockId lock,
                                     Count requests) {
    WindowCounts& counts = program.counts;
    std::vector<Neighbour> neighbours;
    for (std::span<const Piece> left = sections.on(lock, program.home); !left.empty();) {
        const TaskId task = left.front().task();
        const std::span<const Piece> pieces{left.begin(), std::ranges::find_if(left, [&](const Piece& piece) {
                                                return piece.task() != task;
                                            })};
        left = left.subspan(pieces.size());
        std::int64_t per_job = 0;
        for (const Piece& piece : pieces) {
            per_job = count_sum(per_job, piece.count);
        }
        const std::int64_t rarest = std::ranges::min(pieces, {}, &Piece::count).count;
        if (task != program.waiters.front()) {
            neighbours.push_back({pieces, per_job * counts.higher_jobs(task),
                                  counts.least(requests, rarest * counts.lower_jobs(task))});
        }
    }
    return neighbours;
}

Limit further_turns(WindowCounts& counts, const Neighbour& neighbour, Count requests, Count passed) {
    return {Lemma::SecondTurns, counts.computed([&counts, neighbour, requests, passed](const Window&) {
                const std::int64_t twice =
                    std::min(counts.value(passed), counts.value(neighbour.higher_sections) / 2);
                const std::int64_t turns = count_sum(counts.value(requests), twice);
                return turns == unlimited ? turns : turns - counts.value(neighbour.first_turns);
            })};
}

Count lower_requests(BlockingProgram& program, const SectionTable& sections, LockId lock) {
    std::vector<Count> requests;
    for (const Piece& piece : sections.on(lock, program.home)) {
        requests.push_back(piece.count * program.counts.lower_jobs(piece.task()));
    }
    return program.counts.sum(requests);
}

Count behind_lower_requests(BlockingProgram& program, const SectionTable& sections, LockId lock,
                            Count requests) {
    return program.counts.least(requests, lower_requests(program, sections, lock));
}

} // namespace rtlock::analysis

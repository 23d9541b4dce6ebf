#include "sim/search/findings.hpp"

namespace rtlock::sim {

bool Findings::is_news(const Outcome& outcome) const {
    if (outcome.stuck) {
        return !stuck;
    }
    return outcome.value > (outcome.timely ? worst_timely : worst).value ||
           outcome.worst_miss.tardiness > worst_miss.tardiness;
}

void Findings::note(const JobSequence& jobs, const Outcome& outcome) {
    ++schedules;
    if (outcome.stuck) {
        stuck = stuck ? stuck : jobs;
        return;
    }
    if (outcome.value > worst.value) {
        worst = {outcome.value, jobs};
    }
    if (outcome.timely && outcome.value > worst_timely.value) {
        worst_timely = {outcome.value, jobs};
    }
    if (outcome.worst_miss.tardiness > worst_miss.tardiness) {
        worst_miss = outcome.worst_miss;
        late = jobs;
    }
}

void Findings::merge(const Findings& other) {
    schedules += other.schedules;
    worst = other.worst.value > worst.value ? other.worst : worst;
    worst_timely = other.worst_timely.value > worst_timely.value ? other.worst_timely : worst_timely;
    if (other.worst_miss.tardiness > worst_miss.tardiness) {
        worst_miss = other.worst_miss;
        late = other.late;
    }
    stuck = stuck ? stuck : other.stuck;
}

} // namespace rtlock::sim

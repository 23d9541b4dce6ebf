#include "sim/monitors/timeline.hpp"

#include <tuple>

namespace rtlock::sim {
namespace {

JobState state_of(const ScheduleView::Job& job, bool is_stalled) {
    if (job.spins()) {
        return JobState::Spinning;
    }
    if (job.processor) {
        return is_stalled ? JobState::Stalled : JobState::Running;
    }
    if (job.asleep) {
        return JobState::Asleep;
    }
    if (job.suspended) {
        return job.issued ? JobState::Suspended : JobState::HeldBack;
    }
    return JobState::Ready;
}

} // namespace

Timeline first_jobs_of(Timeline timeline, std::size_t jobs) {
    for (const std::vector<JobRecord>& completed : timeline.jobs) {
        if (completed.size() > jobs) {
            timeline.end = std::min(timeline.end, completed[jobs - 1].completion);
            timeline.is_cut_short = true;
        }
    }
    if (!timeline.is_cut_short) {
        return timeline;
    }
    for (const TaskId task : timeline.phases.ids()) {
        std::erase_if(timeline.jobs[task],
                      [&](const JobRecord& job) { return job.completion > timeline.end; });
        std::erase_if(timeline.phases[task], [&](const Phase& phase) { return phase.from >= timeline.end; });
        for (Phase& phase : timeline.phases[task]) {
            phase.until = std::min(phase.until, timeline.end);
        }
    }
    return timeline;
}

TimelineRecorder::TimelineRecorder(const Instance& instance, std::size_t most_phases)
    : view_(instance), last_processor_(instance.tasks.size()), stalled_until_(instance.tasks.size()),
      phases_left_(most_phases) {
    timeline_.phases.resize(instance.tasks.size());
    timeline_.jobs.resize(instance.tasks.size());
}

void TimelineRecorder::observe(const Event& event) {
    if (timeline_.is_cut_short) {
        return;
    }
    view_.apply(event);
    if (event.kind == EventKind::Stall || event.kind == EventKind::Start) {
        end_stall(event.task, event.time);
        stalled_until_[event.task] = event.kind == EventKind::Stall ? event.until : event.time;
    } else if (event.kind == EventKind::Complete) {
        timeline_.jobs[event.task].push_back(*event.job);
        last_processor_[event.task] = {};
        phases_left_ -= phases_left_ != 0 ? 1 : 0;
    } else if (event.kind == EventKind::Settled || event.kind == EventKind::End) {
        timeline_.end = event.time;
        timeline_.is_cut_short = phases_left_ == 0 && event.kind != EventKind::End;
        for (const ClusterId cluster : view_.changed_clusters()) {
            for (const TaskId task : view_.members(cluster)) {
                settle(task, event.time);
            }
        }
        if (timeline_.is_cut_short || event.kind == EventKind::End) {
            close_phases(event.time);
        }
    }
}

void TimelineRecorder::close_phases(Time now) {
    for (std::vector<Phase>& phases : timeline_.phases) {
        if (!phases.empty()) {
            phases.back().until = std::min(phases.back().until, now);
        }
    }
}

/// The end of a stall is no event, so its phase is closed only afterwards.
void TimelineRecorder::end_stall(TaskId task, Time now) {
    std::vector<Phase>& phases = timeline_.phases[task];
    if (!phases.empty() && phases.back().until == never && phases.back().state == JobState::Stalled &&
        stalled_until_[task] < now) {
        Phase running = phases.back();
        running.from = phases.back().until = stalled_until_[task];
        running.state = JobState::Running;
        running.migrated = false;
        phases.push_back(std::move(running));
    }
}

void TimelineRecorder::settle(TaskId task, Time now) {
    end_stall(task, now);
    const ScheduleView::Job& job = view_.jobs()[task];
    std::vector<Phase>& phases = timeline_.phases[task];
    Phase* const open = !phases.empty() && phases.back().until == never ? &phases.back() : nullptr;
    if (open == nullptr && !job.pending) {
        return;
    }
    Phase next{now,
               never,
               static_cast<std::uint32_t>(timeline_.jobs[task].size()),
               state_of(job, stalled_until_[task] > now),
               job.processor,
               job.pending && !job.processor && view_.is_blocked(task, Measure::Oblivious),
               job.processor && last_processor_[task] && last_processor_[task] != job.processor,
               job.held,
               job.awaited != nullptr ? job.awaited->claims() : std::vector<Claim>{}};
    const auto looks = [](const Phase& phase) {
        return std::tie(phase.job, phase.state, phase.processor, phase.pi_blocked, phase.held, phase.awaited);
    };
    if (open != nullptr && looks(*open) == looks(next)) {
        return;
    }
    if (open != nullptr) {
        open->until = now;
    }
    if (job.pending) {
        last_processor_[task] = job.processor ? job.processor : last_processor_[task];
        phases.push_back(std::move(next));
        phases_left_ -= phases_left_ != 0 ? 1 : 0;
    }
}

} // namespace rtlock::sim

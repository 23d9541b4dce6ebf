#include "sim/search/shrink.hpp"

#include <algorithm>
#include <utility>

namespace rtlock::sim {
namespace {

class Shrinker {
public:
    Shrinker(JobSequence jobs, const TaskIndex& index, std::int64_t allowance,
             const std::function<bool(const JobSequence&)>& still_shows)
        : jobs_(std::move(jobs)), instance_(index.instance), layouts_(index.layouts), allowance_(allowance),
          still_shows_(still_shows) {}

    JobSequence run() && {
        for (ListedJob& job : jobs_) {
            if (job.runs.empty() && may_attempt()) {
                job.runs = layouts_[job.task].stated_job(job.task, job.release).runs;
            }
        }
        constexpr int most_passes = 6;
        for (int pass = 0; pass < most_passes && may_attempt(); ++pass) {
            const JobSequence before = jobs_;
            drop_jobs();
            for (std::size_t job = 0; job < jobs_.size(); ++job) {
                simplify_runs(job);
            }
            close_gaps();
            for (std::size_t job = 0; job < jobs_.size(); ++job) {
                simplify_release(job);
            }
            if (jobs_ == before) {
                break;
            }
        }
        for (ListedJob& job : jobs_) {
            if (std::ranges::is_sorted(job.order)) {
                job.order.clear();
            }
            const ListedJob stated = layouts_[job.task].stated_job(job.task, job.release);
            if (job.order.empty() && job.runs == stated.runs) {
                job.runs.clear();
            }
            if (job.suspensions == stated.suspensions) {
                job.suspensions.clear();
            }
        }
        return std::move(jobs_);
    }

private:
    [[nodiscard]] bool may_attempt() const { return attempts_left_ > 0 && allowance_ >= std::ssize(jobs_); }

    /// Keeps the edit if `still_shows` holds for the edited job sequence.
    template <class Edit> bool attempt(std::size_t moved, Edit edit) {
        if (!may_attempt()) {
            return false;
        }
        --attempts_left_;
        allowance_ -= std::ssize(jobs_);
        candidate_ = jobs_;
        edit(candidate_);
        lengthen_to_least(candidate_, layouts_);
        make_legal(candidate_, std::min(moved, candidate_.size() - 1), instance_);
        if (candidate_ != jobs_ && !still_shows_(candidate_)) {
            return false;
        }
        jobs_.swap(candidate_);
        return true;
    }

    void drop_jobs() {
        // In a large system most jobs are irrelevant, so first try to drop them in batches.
        constexpr std::size_t few = 16;
        for (std::size_t batch = jobs_.size() / 2; batch > 1 && jobs_.size() > few; batch /= 2) {
            for (std::size_t end = jobs_.size(); end >= batch && jobs_.size() > batch; end -= batch) {
                attempt(0, [&](JobSequence& jobs) {
                    const auto last = jobs.begin() + static_cast<std::ptrdiff_t>(end);
                    jobs.erase(last - static_cast<std::ptrdiff_t>(batch), last);
                });
            }
        }
        for (std::size_t job = jobs_.size(); job-- > 0 && jobs_.size() > 1;) {
            attempt(0,
                    [&](JobSequence& jobs) { jobs.erase(jobs.begin() + static_cast<std::ptrdiff_t>(job)); });
        }
    }

    /// Tries each run at its stated length, else at zero, else at zero with the release delayed to make up
    /// for it.
    void simplify_runs(std::size_t job) {
        const BodyLayout& layout = layouts_[jobs_[job].task];
        if (attempt(job, [&](JobSequence& jobs) {
                jobs[job] = layout.stated_job(jobs[job].task, jobs[job].release);
            })) {
            return;
        }
        if (jobs_[job].delay != zero_time) {
            attempt(job, [&](JobSequence& jobs) {
                jobs[job].release += std::exchange(jobs[job].delay, zero_time);
            });
        }
        if (!jobs_[job].suspensions.empty()) {
            attempt(job, [&](JobSequence& jobs) {
                jobs[job].suspensions = stated_suspensions(layout.task().body);
            });
        }
        for (std::size_t run = 0; run < layout.runs(); ++run) {
            const auto resize = [&](Time length, bool offset) {
                return jobs_[job].runs[run] == length ||
                       (length <= layout.longest(jobs_[job], run) && attempt(job, [&](JobSequence& jobs) {
                            const Time before = std::exchange(jobs[job].runs[run], length);
                            jobs[job].release -= offset ? length - before : zero_time;
                        }));
            };
            const bool stated_is_simplest = !layout.is_floating() || layout.is_locked(run);
            if (!(stated_is_simplest && resize(layout.stated(jobs_[job], run), false)) &&
                !resize(zero_time, false)) {
                resize(zero_time, true);
            }
        }
    }

    [[nodiscard]] std::vector<Time> distinct_releases() const {
        std::vector<Time> releases;
        for (const ListedJob& job : jobs_) {
            releases.push_back(job.release);
        }
        std::ranges::sort(releases);
        releases.erase(std::ranges::unique(releases).begin(), releases.end());
        return releases;
    }

    /// Moves all jobs from some release on to where the release before it is, or a tick after.
    void close_gaps() {
        const std::vector<Time> releases = distinct_releases();
        for (std::size_t later = releases.size(); later-- > 1 && may_attempt();) {
            const Time gap = releases[later] - releases[later - 1];
            for (const Time shift : {gap, gap - one_tick}) {
                JobSequence shifted = jobs_;
                for (ListedJob& job : shifted) {
                    job.release -= job.release >= releases[later] ? shift : zero_time;
                }
                if (first_early_job(instance_.system, shifted) == nullptr &&
                    attempt(0, [&](JobSequence& jobs) { jobs = shifted; })) {
                    break;
                }
            }
        }
    }

    /// Rounds the release down to the roundest time at which `still_shows` holds.
    void simplify_release(std::size_t job) {
        const Time release = jobs_[job].release;
        Time power = one_tick;
        while (power <= release) {
            power = 10 * power;
        }
        for (; power > one_tick; power = power / 10) {
            if (attempt(job, [&](JobSequence& jobs) { jobs[job].release = (release / power) * power; })) {
                return;
            }
        }
    }

    JobSequence jobs_;
    JobSequence candidate_;
    const Instance& instance_;
    const PerTask<BodyLayout>& layouts_;
    std::int64_t allowance_;
    const std::function<bool(const JobSequence&)>& still_shows_;
    int attempts_left_ = 5000;
};

} // namespace

JobSequence shrink(JobSequence jobs, const TaskIndex& index, std::int64_t allowance,
                   const std::function<bool(const JobSequence&)>& still_shows) {
    return Shrinker{std::move(jobs), index, allowance, still_shows}.run();
}

} // namespace rtlock::sim

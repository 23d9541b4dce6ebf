#include "analysis/response/response_analysis.hpp"

#include "analysis/response/global.hpp"
#include "analysis/response/job_places.hpp"
#include "analysis/response/look_back.hpp"
#include "analysis/response/priority_points.hpp"

#include <algorithm>

namespace rtlock::analysis {
namespace {

/// Response times can creep up by nanoseconds, or past the deadlines for ever. After `patient_rounds` they
/// take growing strides, and after `late_rounds` those past their deadlines lose their bounds.
constexpr int patient_rounds = 16;
constexpr int late_rounds = 32;
constexpr int last_round = 1000;

} // namespace

ResponseAnalysis::ResponseAnalysis(AnalysisContext& context, const ProtocolKnowledge& knowledge, Tests tests)
    : context_(context), delays_(context, knowledge), suspensions_(delays_),
      responses_(context.system.tasks.size()), tests_(responses_.size()),
      may_use_tests_(context.system.platform.clusters(), tests == Tests::Used &&
                                                             context.system.scheduler == Scheduler::Edf &&
                                                             !context.system.platform.mixes_speeds()) {}

void ResponseAnalysis::raise(Until until) {
    until_ = until;
    for (const TaskId task : context_.tasks()) {
        context_.responses[task] =
            context_.task(task).is_background() ? unbounded : delays_.least_response(task);
    }
    // A window of several jobs is costly, and would be redone in each round. So the tasks that need one wait
    // until the others have settled.
    for (round_ = 0; goes_on(); ++round_) {
        skips_backlogs_ = true;
        has_skipped_ = false;
        if (!visit_all(Pass::Raising)) {
            skips_backlogs_ = false;
            if (!has_skipped_ || !visit_all(Pass::Raising)) {
                break;
            }
        }
    }
    assume_bounds();
}

void ResponseAnalysis::try_assumed(bool are_known_to_hold) {
    visit_all(Pass::Checking);
    const auto holds = [&](TaskId task) {
        return passed_if(responses_[task].bound <= context_.responses[task]);
    };
    const bool all_hold = are_known_to_hold || test_each(context_.tasks(), holds) == TestResult::Passed;
    for (const TaskId task : context_.tasks()) {
        Response& response = responses_[task];
        if (!all_hold) {
            response = {unbounded, Method::None, response.gave_up};
        } else if (response.bound > context_.responses[task]) {
            response = {context_.responses[task], Method::Test};
        }
    }
}

bool ResponseAnalysis::quickly_meets_deadlines() {
    if (context_.priorities.is_fixed() || !delays_.has_complete_programs()) {
        return false;
    }
    context_.assume_deadlines();
    return test_each(may_use_tests_.ids(), [&](ClusterId cluster) {
               return passed_if(delays_.tasks_of(cluster).empty() ||
                                priority_points_meet_deadlines(delays_, cluster));
           }) == TestResult::Passed;
}

void ResponseAnalysis::adopt(const PerTask<Time>& responses, const SchedulabilityTest& test) {
    for (const TaskId task : context_.tasks()) {
        if (responses[task] < responses_[task].bound) {
            // Only a bound that makes the difference rests on the test.
            tests_[task] = responses_[task].bound > deadline(task) ? &test : tests_[task];
            responses_[task] = {responses[task], Method::Test};
        }
    }
    assume_bounds();
}

void ResponseAnalysis::assume_bounds() {
    for (const TaskId task : context_.tasks()) {
        context_.responses[task] = responses_[task].bound;
    }
}

void ResponseAnalysis::lower() {
    until_ = Until::Settled;
    constexpr int rounds = 4;
    for (int round = 0; round < rounds && visit_all(Pass::Lowering); ++round) {
    }
}

void ResponseAnalysis::write_to(Verdict& verdict) {
    if (const TaskId task = verdict.blocking.explained()) {
        assume_bounds();
        verdict.explained_response = parts_of(delays_, task, responses_[task]);
        context_.responses = verdict.responses;
    }
    for (const Response& response : responses_) {
        verdict.response_bounds.push_back(response.bound < unbounded ? response.bound : never);
        verdict.methods.push_back(response.bound < unbounded ? response.method : Method::None);
    }
}

TestResult ResponseAnalysis::result() const {
    return test_each(context_.tasks(), [&](TaskId task) {
        const Response& response = responses_[task];
        return response.bound > deadline(task) && response.gave_up
                   ? TestResult::GaveUp
                   : passed_if(response.bound <= deadline(task));
    });
}

const SchedulabilityTest* ResponseAnalysis::deciding_test() const {
    const auto found =
        std::ranges::find_if(tests_, [](const SchedulabilityTest* test) { return test != nullptr; });
    return found != tests_.end() ? *found : nullptr;
}

/// Whether anything changed.
bool ResponseAnalysis::visit_all(Pass pass) {
    if (!delays_.has_complete_programs()) {
        delays_.renew_job_bounds();
    }
    bool changed = false;
    for (const ClusterId cluster : may_use_tests_.ids()) {
        if (!delays_.tasks_of(cluster).empty() && goes_on()) {
            changed = visit(cluster, pass) || changed;
        }
    }
    return changed;
}

bool ResponseAnalysis::skips(TaskId task, Pass pass) {
    const Time assumed = context_.responses[task];
    if (pass != Pass::Raising || assumed >= unbounded) {
        return pass == Pass::Raising;
    }
    const bool waits =
        skips_backlogs_ && context_.priorities.is_fixed() && assumed > context_.system.tasks[task].period;
    has_skipped_ = has_skipped_ || waits;
    return waits;
}

bool ResponseAnalysis::visit(ClusterId cluster, Pass pass) {
    const std::vector<TaskId>& tasks = delays_.tasks_of(cluster);
    const bool is_global = context_.cluster_size() > 1;
    if (std::ranges::all_of(tasks, [&](TaskId task) { return skips(task, pass); })) {
        return false;
    }
    std::vector<WorstJob> of_all;
    if (!context_.priorities.is_fixed()) {
        of_all = is_global ? tardy_responses(delays_, cluster) : priority_point_responses(delays_, cluster);
    }
    const bool used_tests = may_use_tests_[cluster];
    bool changed = false;
    for (std::size_t index = 0; index < tasks.size() && goes_on(); ++index) {
        const TaskId task = tasks[index];
        if (skips(task, pass)) {
            continue;
        }
        Response response;
        if (!of_all.empty()) {
            response.improve(of_all[index], is_global ? Method::Tardiness : Method::BusyWindow);
        }
        try_methods(task, pass, response);
        if (pass != Pass::Lowering) {
            apply_tests(cluster, task, response);
        }
        changed = record(task, response, pass) || changed;
    }
    return changed || used_tests != may_use_tests_[cluster];
}

void ResponseAnalysis::try_methods(TaskId task, Pass pass, Response& response) {
    // No method gave less in the last round, and bounds grow with what is assumed.
    const Time last = context_.responses[task];
    const bool resumes = pass == Pass::Raising && last <= context_.system.tasks[task].period;
    const Time start = std::max(resumes ? last : zero_time, delays_.least_response(task));
    Time useless_above = until_ == Until::FirstMiss ? deadline(task) : unbounded;
    useless_above = pass == Pass::Raising ? useless_above : last;
    const auto range = [&] { return Range{start, std::min(response.bound, useless_above)}; };
    if (context_.cluster_size() > 1) {
        if (delays_.covers(Delay::All)) {
            response.improve(global_aware_response(delays_, task, range()), Method::GlobalAware);
        }
        if (response.bound > start) {
            response.improve(global_oblivious_response(delays_, task, range()), Method::GlobalOblivious);
        }
        if (response.bound > start) {
            response.improve(look_back_response(delays_, task, range()), Method::LookBack);
        }
        return;
    }
    if (context_.priorities.is_fixed()) {
        if (delays_.covers(Delay::All)) {
            response.improve(suspensions_.response(task, range()), Method::SuspensionAware);
        }
        // No job bound will lower the response of a system that the named bounds refuse.
        if (response.bound > deadline(task) || pass == Pass::Lowering || !delays_.has_complete_programs() ||
            delays_.knowledge().job_bounds.empty()) {
            response.improve(busy_window_response(delays_, task, range()), Method::BusyWindow);
        }
    }
    response.improve(response_at_each_place(delays_, task, range()), Method::BusyWindow);
}

void ResponseAnalysis::apply_tests(ClusterId cluster, TaskId task, Response& response) {
    tests_[task] = nullptr;
    if (response.bound <= deadline(task) || !may_use_tests_[cluster]) {
        return;
    }
    if (context_.cluster_size() > 1 || response.gave_up) { // or else the analysis is at least as good
        if (context_.cluster_size() == 1 && delays_.job_bounds().empty()) {
            return;
        }
        tests_[task] = test_that_clears(delays_.inflated(cluster), task);
    }
    if (tests_[task] != nullptr) {
        response = {deadline(task), Method::Test};
    } else {
        may_use_tests_[cluster] = false;
    }
}

/// Whether the assumed response time changed.
bool ResponseAnalysis::record(TaskId task, const Response& response, Pass pass) {
    Time& assumed = context_.responses[task];
    if (pass == Pass::Lowering) {
        if (response.bound >= responses_[task].bound) {
            return false;
        }
        tests_[task] = response.bound <= deadline(task) ? nullptr : tests_[task];
        responses_[task] = response;
        assumed = response.bound;
        return true;
    }
    responses_[task] = response;
    has_missed_ = has_missed_ || response.bound > deadline(task);
    if (pass == Pass::Checking) {
        return false;
    }
    if (response.bound <= assumed) {
        return false;
    }
    const bool is_late = response.bound > deadline(task);
    if (round_ >= (is_late ? late_rounds : last_round)) {
        responses_[task] = {unbounded, Method::None, !is_late};
        assumed = unbounded;
        has_missed_ = has_missed_ || context_.task(task).has_deadline();
        may_use_tests_[context_.cluster(task)] = false;
        return true;
    }
    const WideInt stride = WideInt{std::max(0, round_ - patient_rounds)} * (response.bound - assumed).ns();
    assumed = std::min(at_most_too_long(response.bound.ns() + stride), is_late ? unbounded : deadline(task));
    responses_[task].bound = assumed >= unbounded ? unbounded : responses_[task].bound;
    return true;
}

} // namespace rtlock::analysis

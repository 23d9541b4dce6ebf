#include "base/limits.hpp"
#include "formats/mast/model.hpp"
#include "workloads/model/covering.hpp"
#include "workloads/model/held_locks.hpp"

#include <fmt/format.h>
#include <ranges>

namespace rtlock::mast {
namespace {

class OperationReader {
public:
    OperationReader(Model& model, Speed speed, std::set<std::string>& unmodelled)
        : model_(model), speed_(speed), unmodelled_(unmodelled) {}

    Body read(const Value& operation) && {
        add(operation, 1);
        while (!held_.empty()) {
            unmodelled_.insert(lock_between_activities(held_.back()));
            unlock(held_.back());
        }
        std::erase(steps_, Step::run(zero_time));
        Body body{std::move(steps_)};
        if (!is_floating_ || body.nests()) {
            if (is_floating_) {
                model_.importer.assume_lastingly(fmt::format(
                    "that the nested sections of {} lie evenly through it", in_quotes(name_of(operation))));
            }
            return body;
        }
        ShortForm form{body.wcet(), {}};
        walk_steps(body.steps(), [&](const StepInBody& at) {
            if (at.opens_section()) {
                form.requests.push_back({at.step.locked(), zero_time});
            } else if (!at.held.empty()) {
                form.requests.back().length += at.step.execution();
            }
        });
        return Body{std::move(form)};
    }

private:
    [[nodiscard]] std::string lock_between_activities(ResourceId resource) const {
        return fmt::format("that {} is held from one activity to another",
                           in_quotes(model_.importer.system.resources[resource].name));
    }

    ResourceId resource_named(const Value& word) {
        return model_.importer.resource(word.where, name_of(model_.named("shared_resource", word)));
    }

    void lock(const Value& word) {
        const ResourceId resource = resource_named(word);
        if (std::ranges::count(held_, resource) != 0) {
            word.where.fail(in_quotes(word.word) + " is locked while it is held");
        }
        held_.push_back(resource);
        steps_.push_back(Step::lock({{resource}}));
    }

    void unlock(ResourceId resource) {
        if (std::erase(held_, resource) == 0) {
            unmodelled_.insert(lock_between_activities(resource));
        } else {
            steps_.push_back(Step::unlock({{resource}}));
        }
    }

    void run(Time length) {
        append_run(steps_, length);
        execution_ = checked_sum(execution_, length);
    }

    Time wcet_of(const Value& operation) {
        std::ignore = operation.required("worst_case_execution_time"); // MAST's default is infinite
        return model_.time(operation, "worst_case_execution_time", speed_);
    }

    void add_simple(const Value& operation) {
        const std::vector<Value>& around = operation.list("shared_resources_list");
        for (const auto* words : {&around, &operation.list("shared_resources_to_lock")}) {
            for (const Value& word : *words) {
                lock(word);
            }
        }
        run(wcet_of(operation));
        for (const Value& word : operation.list("shared_resources_to_unlock")) {
            unlock(resource_named(word));
        }
        for (const auto& word : around | std::views::reverse) {
            unlock(resource_named(word));
        }
    }

    /// Its own time lies anywhere between the operations that it encloses.
    void add_enclosing(const Value& operation, std::size_t depth) {
        const std::vector<Value>& parts = operation.list("composite_operation_list");
        const Time before = execution_;
        std::vector<std::size_t> gaps;
        for (std::size_t index = 0; index <= parts.size(); ++index) {
            if (held_.empty() || index == parts.size()) {
                gaps.push_back(steps_.size());
                steps_.push_back(Step::run(zero_time));
            }
            if (index < parts.size()) {
                add(model_.named("operation", parts[index]), depth + 1);
            }
        }
        Time own = wcet_of(operation) - (execution_ - before);
        if (own < zero_time) {
            model_.importer.note(
                fmt::format("{} is shorter than the operations that it encloses, so it gets their sum",
                            in_quotes(name_of(operation))));
            return;
        }
        execution_ += own;
        is_floating_ = is_floating_ || gaps.size() > 1;
        for (; !gaps.empty(); gaps.pop_back()) {
            const Time share = own / std::ssize(gaps);
            steps_[gaps.back()] = Step::run(steps_[gaps.back()].execution() + share);
            own -= share;
        }
    }

    void add(const Value& operation, std::size_t depth) {
        if (depth > limits::depth || ++operations_ > limits::items / 40) {
            operation.where.fail(in_quotes(name_of(operation)) + " contains itself, or too many operations");
        }
        operation.require_only({"type", "name", "new_sched_parameters", "overridden_sched_parameters",
                                "worst_case_execution_time", "avg_case_execution_time",
                                "best_case_execution_time", "shared_resources_list",
                                "shared_resources_to_lock", "shared_resources_to_unlock",
                                "composite_operation_list"});
        if (operation.find("new_sched_parameters") != nullptr ||
            operation.find("overridden_sched_parameters") != nullptr) {
            unmodelled_.insert(
                fmt::format("the priority of its own that {} has", in_quotes(name_of(operation))));
        }
        const std::string type = operation.type();
        if (type == "simple") {
            add_simple(operation);
        } else if (type == "enclosing") {
            add_enclosing(operation, depth);
        } else if (type == "composite") {
            for (const Value& part : operation.list("composite_operation_list")) {
                add(model_.named("operation", part), depth + 1);
            }
        } else {
            operation.where.fail(
                unknown_name("type of operation", type,
                             std::array<std::string_view, 3>{"simple", "composite", "enclosing"}));
        }
    }

    Model& model_;
    Speed speed_;
    std::set<std::string>& unmodelled_;
    std::vector<Step> steps_;
    std::vector<ResourceId> held_;
    Time execution_;
    std::size_t operations_ = 0;
    bool is_floating_ = false;
};

} // namespace

Body body_of(Model& model, const Value& operation, Speed speed, std::set<std::string>& unmodelled) {
    return OperationReader{model, speed, unmodelled}.read(operation);
}

} // namespace rtlock::mast

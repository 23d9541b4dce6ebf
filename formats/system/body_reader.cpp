#include "base/limits.hpp"
#include "formats/system/reading.hpp"
#include "workloads/model/system.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock {
namespace {

std::string resource_name(const Reading& reading, const Claim& claim) {
    return in_quotes(reading.system.resources[claim.resource].name);
}

std::uint32_t read_demand(const Reading& reading, const Claim& claim, const Field& field) {
    const auto demand = static_cast<std::uint32_t>(field.integer(1, limits::replicas));
    const std::uint32_t replicas = reading.system.resources[claim.resource].replicas;
    if (demand > replicas) {
        field.fail(fmt::format(
            "task {} asks for {} replicas of {}, which has {}; set 'replicas' under 'resources'",
            in_quotes(reading.system.tasks.back().name), demand, resource_name(reading, claim), replicas));
    }
    return demand;
}

/// `a`, `[a, b]`, `{a: read, b: write}` or `{gpu: 2}`.
std::vector<Claim> read_claims(Reading& reading, const Field& field) {
    std::vector<Claim> claims;
    if (field.is_map()) {
        for (const Field& entry : field.entries()) {
            Claim& claim = claims.emplace_back(Claim{reading.resource(entry.key(), entry)});
            if (std::string_view{"+-0123456789"}.find(entry.text().front()) != std::string_view::npos) {
                claim.replicas = read_demand(reading, claim, entry);
            } else {
                claim.access = entry.choice(access_names);
            }
        }
    } else {
        for (const Field& name : field.is_list() ? field.list() : std::vector{field}) {
            claims.push_back({reading.resource(name.text(), name)});
        }
    }
    if (claims.empty() || claims.size() > limits::held_at_once) {
        field.fail(
            fmt::format("{} must name from 1 to {} resources", in_quotes(field.key()), limits::held_at_once));
    }
    for (const Claim& claim : claims) {
        if (std::ranges::count(claims, claim.resource, &Claim::resource) > 1) {
            field.fail(fmt::format("{} is named twice", resource_name(reading, claim)));
        }
    }
    reading.spend(claims.size(), field);
    return claims;
}

/// Pairs each unlock with its lock.
class HeldResources {
public:
    explicit HeldResources(const Reading& reading) : reading_(reading) {}

    void lock(const std::vector<Claim>& claims, const Field& step) {
        for (const Claim& claim : claims) {
            if (const auto held = find(claim); held != held_.end()) {
                fail(step.where(), "locks", claim,
                     fmt::format("which it already holds since line {}", held->where.line));
            }
            held_.push_back({claim, step.where()});
        }
        if (held_.size() > limits::held_at_once) {
            step.fail(fmt::format("more than {} resources are held at once, which is the limit",
                                  limits::held_at_once));
        }
    }

    void unlock(std::vector<Claim>& claims, const Field& step) {
        for (Claim& claim : claims) {
            const auto held = find(claim);
            if (held == held_.end()) {
                fail(step.where(), "unlocks", claim, "which it does not hold");
            }
            if (step.is_map() && claim != held->claim) {
                fail(step.where(), "unlocks", claim,
                     fmt::format("but not as it locked it on line {}", held->where.line));
            }
            claim = held->claim;
            held_.erase(held);
        }
    }

    [[nodiscard]] bool empty() const { return held_.empty(); }

    void require_none() const {
        if (!held_.empty()) {
            fail(held_.front().where, "locks", held_.front().claim, "and never unlocks it");
        }
    }

private:
    struct Held {
        Claim claim;
        SourceLine where;
    };

    std::vector<Held>::iterator find(const Claim& claim) {
        return std::ranges::find(held_, claim.resource, [](const Held& held) { return held.claim.resource; });
    }

    [[noreturn]] void fail(const SourceLine& where, std::string_view verb, const Claim& claim,
                           std::string_view fault) const {
        where.fail(fmt::format("unbalanced lock: task {} {} {}, {}",
                               in_quotes(reading_.system.tasks.back().name), verb,
                               resource_name(reading_, claim), fault));
    }

    const Reading& reading_;
    std::vector<Held> held_;
};

ShortRequest read_request(Reading& reading, const Field& field) {
    const Record record = field.record({"resource", "length", "count", "mode", "replicas"});
    ShortRequest request{read_claims(reading, record.required("resource")),
                         record.required("length").time(reading.unit)};
    if (const Field* count = record.find("count")) {
        request.count = static_cast<std::uint32_t>(count->integer(0, limits::items));
    }
    constexpr std::size_t steps_each = 4; // lock, run, unlock and gap
    reading.spend(request.count * (steps_each + 2 * request.claims.size()), field);
    for (Claim& claim : request.claims) {
        if (const Field* mode = record.find("mode")) {
            claim.access = mode->choice(access_names);
        }
        if (const Field* replicas = record.find("replicas")) {
            claim.replicas = read_demand(reading, claim, *replicas);
        }
        if (claim.access == Access::Read && claim.replicas > 1) {
            field.fail("a read shares the whole resource, so it cannot ask for replicas");
        }
    }
    return request;
}

/// `100`, or `[80, 100]` for at least and at most.
Step read_run(const Reading& reading, const Field& field) {
    if (!field.is_list()) {
        return Step::run(field.time(reading.unit));
    }
    const std::vector<Field> ends = field.list();
    if (ends.size() != 2) {
        field.fail("'run' is one time, or [least, most]");
    }
    const Time least = ends.front().time(reading.unit);
    const Time most = ends.back().time(reading.unit);
    if (least > most) {
        field.fail(fmt::format("the least time of a run, {}, is above its most, {}", time_text(least),
                               time_text(most)));
    }
    return Step::run(most, least);
}

Step read_step(Reading& reading, const Field& item, HeldResources& held) {
    const auto yield = [&] {
        if (!held.empty()) {
            item.fail("a job cannot yield in a critical section");
        }
        return Step::yield();
    };
    if (!item.is_map() && !item.is_list() && !item.is_null()) {
        if (lower_case(item.text()) != "yield") {
            item.fail(fmt::format("{} is no step; write 'yield', or run, lock, unlock or suspend with a "
                                  "value, as in 'run: 100'",
                                  in_quotes(item.text())));
        }
        return yield();
    }
    const Record step = item.record({"run", "lock", "unlock", "suspend", "yield"});
    if (step.size() != 1) {
        item.fail(
            "a step is exactly one of run, lock, unlock, suspend and yield; start each with its own '-'");
    }
    if (const Field* run = step.find("run")) {
        return read_run(reading, *run);
    }
    if (const Field* suspend = step.find("suspend")) {
        return Step::suspend(suspend->time(reading.unit));
    }
    if (const Field* value = step.find("yield")) {
        if (!value->is_null() && !value->flag()) {
            value->fail("a step that does not yield is no step; remove it");
        }
        return yield();
    }
    if (const Field* lock = step.find("lock")) {
        std::vector<Claim> claims = read_claims(reading, *lock);
        held.lock(claims, *lock);
        return Step::lock(std::move(claims));
    }
    const Field& unlock = step.required("unlock");
    std::vector<Claim> claims = read_claims(reading, unlock);
    held.unlock(claims, unlock);
    return Step::unlock(std::move(claims));
}

} // namespace

void read_body(Reading& reading, const Field& body) {
    Task& task = reading.system.tasks.back();
    HeldResources held{reading};
    std::vector<Step> steps;
    Time total;
    for (const Field& item : body.list()) {
        reading.spend(1, item);
        const Step& step = steps.emplace_back(read_step(reading, item, held));
        total = item.where().locate([&] { return checked_sum(total, step.execution() + step.suspension()); });
    }
    held.require_none();
    task.body = std::move(steps);
    if (task.wcet() == zero_time) {
        body.fail(fmt::format("the body of task {} takes no time; it needs a 'run' step above zero",
                              in_quotes(task.name)));
    }
}

void read_short_form(Reading& reading, const Record& task) {
    const Field& wcet = task.required("wcet");
    const Field* requests = task.find("requests");
    ShortForm form;
    if (requests != nullptr && !requests->is_null()) {
        for (const Field& request : requests->list()) {
            form.requests.push_back(read_request(reading, request));
        }
    }
    form.wcet = wcet.positive_time(reading.unit);
    const Field* culprit = requests != nullptr ? requests : &wcet;
    if (const Field* bcet = task.find("bcet")) {
        form.bcet = bcet->time(reading.unit);
        culprit = form.bcet > form.wcet ? bcet : culprit;
    }
    if (const Field* suspension = task.find("suspension")) {
        form.suspension = suspension->time(reading.unit);
    }
    if (const Field* pieces = task.find("suspensions")) {
        if (task.find("suspension") == nullptr) {
            pieces->fail("'suspensions' counts the pieces of a 'suspension', which is missing");
        }
        form.suspensions = pieces->integer(1, limits::items);
    }
    culprit->where().locate([&] { set_short_form(reading.system.tasks.back(), form); });
}

} // namespace rtlock

#include "formats/mast/servers.hpp"

#include <fmt/format.h>

namespace rtlock::mast {
namespace {

/// Older models have no schedulers, and give the processor its overheads.
const Value& find_host(const Model& model, const Value& object, Server& server) {
    const Value* name = object.find("scheduler");
    if (name == nullptr) {
        server.host = &model.named("processing_resource", object.required("server_processing_resource"));
        for (const Value& scheduler : model.objects) {
            if (scheduler.key == "scheduler" && scheduler.word_of("host") == server.host->word_of("name")) {
                return scheduler.required("policy");
            }
        }
        return *server.host;
    }
    const Value* scheduler = &model.named("scheduler", *name);
    for (int depth = 0; scheduler->find("host") == nullptr; ++depth) {
        server.unmodelled.insert(fmt::format("the secondary scheduler {}", in_quotes(name_of(*scheduler))));
        const Value& above = model.named("scheduling_server", scheduler->required("server"));
        if (above.find("scheduler") == nullptr) {
            return find_host(model, above, server);
        }
        if (depth == 16) {
            scheduler->where.fail("the schedulers run on each other");
        }
        scheduler = &model.named("scheduler", above.required("scheduler"));
    }
    server.host = &model.named("processing_resource", scheduler->required("host"));
    return scheduler->required("policy");
}

void read_parameters(Model& model, const Value& object, Server& server) {
    if (const Value* const level = object.find("synchronization_parameters");
        level != nullptr && is_preassigned(*level, "preemption_level")) {
        model.importer.assume_lastingly("preemption levels by deadline, in place of the model's");
    }
    const Value& parameters = object.required("server_sched_parameters");
    const std::string policy = parameters.type();
    if (policy == "edf_policy") {
        server.edf_deadline = model.time(parameters, "deadline");
        return;
    }
    server.is_interrupt = policy == "interrupt_fp_policy";
    server.is_preemptive = policy != "non_preemptible_fp_policy";
    if (policy != "fixed_priority_policy" && server.is_preemptive && !server.is_interrupt) {
        server.unmodelled.insert(fmt::format("the {} of {}", printable(policy), in_quotes(name_of(object))));
    }
    const Value* const normal = parameters.find("normal_priority");
    const Value* const priority = normal != nullptr ? normal : parameters.find("the_priority");
    if (priority == nullptr) {
        model.importer.assume_lastingly("the lowest priority for a server that has none");
    }
    server.priority = priority != nullptr ? whole_number(*priority) : 0;
}

} // namespace

Server server_named(Model& model, const Value& word) {
    const Value& object = model.named("scheduling_server", word);
    object.require_only({"type", "name", "server_sched_parameters", "synchronization_parameters",
                         "server_processing_resource", "scheduler"});
    Server server;
    const Value& policy = find_host(model, object, server);
    const Value& host = *server.host;
    server.is_network = host.type().ends_with("network");
    if (server.is_network) {
        return server;
    }
    for (const Value* part : {&host, &policy}) {
        part->require_only({"type", "name", "max_priority", "min_priority", "max_interrupt_priority",
                            "min_interrupt_priority", "worst_context_switch", "avg_context_switch",
                            "best_context_switch", "worst_isr_switch", "avg_isr_switch", "best_isr_switch",
                            "system_timer", "speed_factor"});
    }
    if (const Value* const factor = host.find("speed_factor")) {
        server.speed = factor->where.locate([&] { return parse_speed(factor->word); });
    }
    read_parameters(model, object, server);
    server.switch_time = server.is_interrupt ? model.time(host, "worst_isr_switch", server.speed)
                                             : model.time(policy, "worst_context_switch", server.speed);
    return server;
}

} // namespace rtlock::mast

#include "experiments/campaign/slurm.hpp"

#include "base/output_file.hpp"

#include <array>
#include <charconv>
#include <cstdio>
#include <fmt/format.h>
#include <sys/wait.h>

namespace rtlock::campaign {
namespace {

namespace fs = std::filesystem;

struct ShellResult {
    std::vector<std::string> lines;
    int status = 0;
};

/// The command's own complaints go straight to standard error.
ShellResult run_in_shell(const std::string& command) {
    // NOLINTNEXTLINE(bugprone-command-processor): every word of the command is quoted
    FILE* const pipe = popen(command.c_str(), "r");
    if (pipe == nullptr) {
        throw MachineError("cannot start a shell to talk to Slurm");
    }
    ShellResult result;
    std::array<char, 4096> buffer{};
    while (std::fgets(buffer.data(), buffer.size(), pipe) != nullptr) {
        result.lines.emplace_back(buffer.data());
    }
    result.status = pclose(pipe);
    return result;
}

/// Throws InputError. Without scontrol, sbatch is left to judge.
void require_room_in_array(std::int64_t shards) {
    for (const std::string& line : run_in_shell("scontrol show config 2>/dev/null").lines) {
        const auto require = [&](std::string_view setting, std::int64_t unusable) {
            const std::size_t digits = line.find_first_of("0123456789", line.find(setting));
            std::int64_t limit = 0;
            if (digits != std::string::npos &&
                std::from_chars(line.data() + digits, line.data() + line.size(), limit).ec == std::errc{} &&
                shards > limit - unusable) {
                throw InputError(fmt::format("--slurm {}: this cluster's {} of {} allows at most {} shards",
                                             shards, setting, limit,
                                             std::max<std::int64_t>(0, limit - unusable)));
            }
        };
        require("MaxArraySize", 1); // indices stay below it, and shards count from 1
        require("max_array_tasks", 0);
    }
}

/// Slurm reads % anywhere in a log's path as a pattern, the working folder included. It takes no patterns in
/// a path with a backslash, and drops that backslash; there the script's own output is all that is kept.
std::string log_option(const fs::path& folder, std::string_view pattern) {
    std::string path;
    for (const char letter : folder.string()) {
        if (letter == '\\') {
            return "--output=/dev/null";
        }
        path.append(letter == '%' ? 2 : 1, letter);
    }
    return "--open-mode=append --output=" + shell_word(fmt::format("{}/{}", path, pattern));
}

/// Returns the job's id.
std::string submit_script(const fs::path& folder, const std::string& name, const std::string& command,
                          const std::string& options) {
    write_text_file(folder / name, "#!/bin/sh\nexec " + command + "\n");
    const auto [lines, status] = run_in_shell(
        fmt::format("cd {} && sbatch --parsable {} {}", shell_word(folder.string()), options, name));
    // A site's own messages may come first.
    std::string id =
        lines.empty() ? "" : lines.back().substr(0, lines.back().find_first_not_of("0123456789"));
    if (status != 0 || id.empty()) {
        constexpr int not_found = 127;
        throw MachineError(WEXITSTATUS(status) == not_found
                               ? "--slurm needs sbatch, which is not on the PATH"
                               : "sbatch did not accept " + printable((folder / name).string()));
    }
    return id;
}

/// The numbers as ranges for sbatch's --array, such as "1-3,7-7".
std::string array_ranges(const std::vector<std::int64_t>& numbers) {
    std::string text;
    for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
        while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) {
            ++last;
        }
        text += fmt::format("{}{}-{}", first == 0 ? "" : ",", numbers[first], numbers[last]);
    }
    return text;
}

} // namespace

std::string shell_word(std::string_view text) {
    std::string word = "'";
    for (const char letter : text) {
        word += letter == '\'' ? std::string{"'\\''"} : std::string{letter};
    }
    return word + "'";
}

Submission submit_to_slurm(const Evaluator& evaluator, Scope scope, const std::string& database,
                           unsigned threads) {
    require_room_in_array(scope.shard.count);
    const Store target{database, evaluator}; // refuses a different study now rather than at the merge
    const fs::path folder = fs::absolute(database + ".shards");
    make_folder(folder);
    std::vector<std::int64_t> unfinished;
    for (scope.shard.number = 1; scope.shard.number <= scope.shard.count; ++scope.shard.number) {
        Store shard{folder / fmt::format("{}-of-{}.db", scope.shard.number, scope.shard.count), evaluator};
        if (!shard.has_finished(scope)) {
            shard.record_run(scope, false); // so that the merge can name it even if its job never starts
            unfinished.push_back(scope.shard.number);
        }
    }
    // The jobs read a copy, so that the user can go on editing.
    write_text_file(folder / "study.yaml", evaluator.study().text);
    const std::string program = shell_word(fs::read_symlink("/proc/self/exe").string());
    Submission submission{folder, std::ssize(unfinished), {}, {}};
    if (!unfinished.empty()) {
        submission.array_job = submit_script(
            folder, "shard.sh",
            fmt::format(
                R"({0} campaign study.yaml --db "$SLURM_ARRAY_TASK_ID-of-{1}.db" --shard "$SLURM_ARRAY_TASK_ID/{1}" --sets {2} --threads {3}{4} >>"shard-$SLURM_ARRAY_TASK_ID.log" 2>&1)",
                program, scope.shard.count, scope.sets, threads,
                scope.filter.text().empty() ? "" : " --where " + shell_word(scope.filter.text())),
            fmt::format("--job-name=rtlock {} --cpus-per-task={} --array={}",
                        log_option(folder, "shard-%a.log"), threads, array_ranges(unfinished)));
    }
    submission.merge_job =
        submit_script(folder, "merge.sh",
                      fmt::format("{} merge --db {} ./*-of-{}.db >>merge.log 2>&1", program,
                                  shell_word(fs::absolute(database).string()), scope.shard.count),
                      "--job-name=rtlock-merge " + log_option(folder, "merge.log") +
                          (unfinished.empty() ? "" : " --dependency=afterany:" + submission.array_job));
    return submission;
}

} // namespace rtlock::campaign

#include "experiments/record/child.hpp"

#include "base/errors.hpp"
#include "base/names.hpp"

#include <atomic>
#include <filesystem>
#include <spawn.h>
#include <sstream>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace rtlock::record {
namespace {

std::atomic<pid_t> running_child;

void pass_on(int signal, siginfo_t* info, void* /*context*/) {
    const int error = errno;
    // A terminal's Ctrl-C has reached the program too, and so has what it sent to its own group.
    if (running_child != 0 && info->si_code != SI_KERNEL && info->si_pid != running_child) {
        kill(running_child, signal);
    }
    errno = error;
}

std::vector<char*> pointers_to(std::vector<std::string>& texts) {
    std::vector<char*> pointers;
    pointers.reserve(texts.size() + 1);
    for (std::string& text : texts) {
        pointers.push_back(text.data());
    }
    pointers.push_back(nullptr);
    return pointers;
}

std::vector<std::string> environment_with(const std::map<std::string, std::string>& variables) {
    std::vector<std::string> entries;
    for (char* const* entry = environ; *entry != nullptr; ++entry) {
        if (const std::string text = *entry; !variables.contains(text.substr(0, text.find('=')))) {
            entries.push_back(text);
        }
    }
    for (const auto& [name, value] : variables) {
        entries.emplace_back(name + '=').append(value);
    }
    return entries;
}

bool is_runnable(const std::filesystem::path& path) {
    std::error_code ignored;
    return std::filesystem::is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0;
}

} // namespace

std::string find_program(const std::string& name) {
    if (name.find('/') != std::string::npos) {
        if (!is_runnable(name)) {
            throw InputError(printable(name) + ": there is no such program, or it may not be run");
        }
        return name;
    }
    const char* const path = secure_getenv("PATH");
    std::istringstream folders{path != nullptr ? path : "/bin:/usr/bin"};
    for (std::string folder; std::getline(folders, folder, ':');) {
        if (const auto candidate = std::filesystem::path{folder} / name; is_runnable(candidate)) {
            return candidate;
        }
    }
    throw InputError("there is no program " + in_quotes(name) + " in PATH" +
                     (is_runnable(name) ? "; for the one in this folder, write ./" + printable(name) : ""));
}

Child::Child(const std::string& program, std::span<const std::string> words,
             const std::map<std::string, std::string>& variables) {
    for (const int signal : {SIGINT, SIGQUIT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGCHLD}) {
        struct sigaction action {};
        sigaction(signal, nullptr, &saved_actions_[signal]);
        if (signal == SIGCHLD) { // if it were ignored, the exit status would be lost
            sigaction(signal, &action, nullptr);
        } else if (saved_actions_[signal].sa_handler != SIG_IGN) {
            action.sa_sigaction = pass_on;
            action.sa_flags = SA_SIGINFO | SA_RESTART;
            sigaction(signal, &action, nullptr);
        }
    }
    // rtlock ignores these two, and the program would inherit that.
    sigset_t defaults;
    sigemptyset(&defaults);
    sigaddset(&defaults, SIGPIPE);
    sigaddset(&defaults, SIGXFSZ);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &defaults);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    std::vector<std::string> arguments{words.begin(), words.end()};
    std::vector<std::string> environment = environment_with(variables);
    const int error = posix_spawn(&id_, program.c_str(), nullptr, &attributes, pointers_to(arguments).data(),
                                  pointers_to(environment).data());
    posix_spawnattr_destroy(&attributes);
    if (error != 0) {
        restore_signals();
        throw InputError(printable(program) + ": cannot run it: " + std::generic_category().message(error));
    }
    running_child = id_;
}

Child::~Child() {
    running_child = 0;
    restore_signals();
}

void Child::restore_signals() const {
    for (const auto& [signal, action] : saved_actions_) {
        sigaction(signal, &action, nullptr);
    }
}

std::optional<Ending> Child::poll() const {
    int status = 0;
    if (waitpid(id_, &status, WNOHANG) != id_) {
        return std::nullopt;
    }
    running_child = 0;
    return WIFSIGNALED(status) ? Ending{0, WTERMSIG(status)} : Ending{WEXITSTATUS(status), 0};
}

void die_of(int signal) {
    prctl(PR_SET_DUMPABLE, 0);
    std::signal(signal, SIG_DFL);
    raise(signal);
}

} // namespace rtlock::record

#pragma once

#include <csignal>
#include <map>
#include <optional>
#include <span>
#include <string>

namespace rtlock::record {

/// The file that a shell would run for this name. Throws InputError.
std::string find_program(const std::string& name);

/// How a program ended. One of the two is zero.
struct Ending {
    int status = 0;
    int signal = 0;
};

/// A running program. While it lives, the signals that would end us go to it instead. There is one at a time.
class Child {
public:
    /// `variables` replace ours. Throws InputError.
    Child(const std::string& program, std::span<const std::string> words,
          const std::map<std::string, std::string>& variables);
    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;
    ~Child();

    /// None while it runs.
    [[nodiscard]] std::optional<Ending> poll() const;

private:
    void restore_signals() const;

    pid_t id_ = 0;
    std::map<int, struct sigaction> saved_actions_;
};

/// Ends this process by the signal, without a core dump.
void die_of(int signal);

} // namespace rtlock::record

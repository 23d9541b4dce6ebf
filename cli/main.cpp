#include "cli/command.hpp"

#include <csignal>
#include <cstdlib>
#include <iostream>
#include <unistd.h>

namespace {

std::string_view environment(const char* name) {
    const char* const value = secure_getenv(name);
    return value != nullptr ? value : "";
}

bool output_takes_colour() {
    return isatty(STDOUT_FILENO) != 0 && environment("NO_COLOR").empty() && environment("TERM") != "dumb";
}

} // namespace

int main(int count, char** words) {
    // A closed pipe or a file size limit then fails the write, which is reported, instead of killing us.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    rtlock::cli::Console console{std::cout, std::cerr, isatty(STDERR_FILENO) != 0, output_takes_colour()};
    return static_cast<int>(rtlock::cli::run(std::vector<std::string>(words + 1, words + count), console));
}

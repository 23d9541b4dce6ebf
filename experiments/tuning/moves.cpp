#include "experiments/tuning/moves.hpp"

#include <algorithm>

namespace rtlock::tuning {
namespace {

/// A level next to the other task's, with no third one between.
double level_beside(const Design& design, TaskId moved, TaskId other, bool above) {
    const double own = design.levels[other];
    double next = own + (above ? -2 : 2);
    for (const TaskId task : design.levels.ids()) {
        const double level = design.levels[task];
        next = task != moved && (above ? level < own && level > next : level > own && level < next) ? level
                                                                                                    : next;
    }
    return (own + next) / 2;
}

class Mover {
public:
    Mover(const DesignSpace& space, Design& design, const Rating& rating, Random& random)
        : space_(space), design_(design), rating_(rating), random_(random) {}

    void move() {
        using Move = void (Mover::*)();
        std::vector<Move> moves;
        const auto offer = [&](bool applies, std::size_t weight, Move kind) {
            moves.insert(moves.end(), applies ? weight : 0, kind);
        };
        const bool places = space_.system.platform.clusters() > 1;
        offer(places, 6, &Mover::shift);
        offer(places, 8, &Mover::swap);
        offer(places && space_.groups.locks != 0, 2, &Mover::join_sharer);
        offer(!space_.rankable.empty(), 5, &Mover::rerank);
        offer(space_.protocols.size() > 1, 2, &Mover::change_protocol);
        offer(space_.chooses_hosts(design_), 5, &Mover::change_host);
        offer(space_.chooses_waits(design_), 3, &Mover::change_wait);
        offer(true, 1, &Mover::undo);
        (this->*random_.pick(moves))();
    }

private:
    std::size_t any_unit() { return random_.below(space_.units.size()); }
    LockId any_lock() { return LockId{random_.below(space_.groups.locks)}; }
    ClusterId any_cluster() { return ClusterId{random_.below(space_.system.platform.clusters())}; }

    /// The most strained of a few.
    TaskId strained_task() {
        TaskId worst{random_.below(space_.unit_of.size())};
        for (std::size_t draw = rating_.strain.empty() ? 0 : random_.below(2 * space_.unit_of.size());
             draw != 0; --draw) {
            const TaskId other{random_.below(space_.unit_of.size())};
            worst = rating_.strain[other] > rating_.strain[worst] ? other : worst;
        }
        return worst;
    }

    /// A few tries for one that `fits`.
    template <class Fits> std::size_t unit_that(Fits fits) {
        std::size_t unit = any_unit();
        for (std::size_t tries = 4 * space_.units.size(); tries != 0 && !fits(unit); --tries) {
            unit = any_unit();
        }
        return unit;
    }

    [[nodiscard]] bool share_lock(std::size_t one, std::size_t other) const {
        return one != other && std::ranges::any_of(space_.users, [&](const auto& users) {
                   return std::ranges::binary_search(users, one) && std::ranges::binary_search(users, other);
               });
    }

    /// A strained task, or one that delays it.
    std::size_t suspect() {
        const std::size_t strained = space_.unit_of[strained_task()];
        switch (random_.below(5)) {
        case 0:
            return strained;
        case 1:
            return unit_that([&](std::size_t unit) { return share_lock(unit, strained); });
        case 2:
            return any_unit();
        default:
            return unit_that(
                [&](std::size_t unit) { return design_.clusters[unit] == design_.clusters[strained]; });
        }
    }

    void shift() {
        const std::size_t unit = suspect();
        design_.clusters[unit] = any_cluster();
    }

    void swap() {
        const std::size_t unit = suspect();
        const std::size_t other =
            unit_that([&](std::size_t each) { return design_.clusters[each] != design_.clusters[unit]; });
        std::swap(design_.clusters[unit], design_.clusters[other]);
    }

    void join_sharer() {
        const std::size_t unit = suspect();
        const ClusterId home = design_.clusters[unit];
        const std::size_t sharer = unit_that(
            [&](std::size_t each) { return design_.clusters[each] != home && share_lock(each, unit); });
        const std::size_t displaced =
            unit_that([&](std::size_t each) { return design_.clusters[each] == home && each != unit; });
        design_.clusters[displaced] = random_.one_in(3) ? home : design_.clusters[sharer];
        design_.clusters[sharer] = home;
    }

    /// Mostly past a near neighbour in its cluster.
    void rerank() {
        const TaskId strained = strained_task();
        const TaskId task = random_.one_in(2) && std::ranges::count(space_.rankable, strained) != 0
                                ? strained
                                : random_.pick(space_.rankable);
        const bool upward = task == strained ? !random_.one_in(4) : random_.one_in(2);
        const bool anywhere = random_.one_in(5);
        std::vector<TaskId> passed;
        for (const TaskId other : design_.levels.ids()) {
            const bool is_near =
                anywhere || design_.clusters[space_.unit_of[other]] == design_.clusters[space_.unit_of[task]];
            const bool lies_ahead = upward ? design_.levels[other] <= design_.levels[task]
                                           : design_.levels[other] >= design_.levels[task];
            passed.insert(
                passed.end(),
                other != task && is_near && lies_ahead && !space_.system.tasks[other].is_background() ? 1 : 0,
                other);
        }
        std::ranges::stable_sort(
            passed, {}, [&](TaskId other) { return std::abs(design_.levels[other] - design_.levels[task]); });
        if (!passed.empty()) {
            design_.levels[task] =
                level_beside(design_, task, passed[random_.below(1 + random_.below(passed.size()))], upward);
        }
    }

    void change_protocol() {
        design_.protocol = random_.below(space_.protocols.size());
        space_.tidy(design_);
    }

    void change_host() {
        const Platform& platform = space_.system.platform;
        const LockId lock = any_lock();
        design_.hosts[lock] =
            ProcessorId{platform.dedicated != 0 ? platform.processors + random_.below(platform.dedicated)
                                                : random_.below(platform.processors)};
    }

    void change_wait() {
        const LockId lock = any_lock();
        design_.waits[lock] = random_.one_in(2) ? Wait::Spin : Wait::Suspend;
    }

    void undo() {
        if (const std::vector<Design> undone = space_.with_one_change_less(design_); !undone.empty()) {
            design_ = random_.pick(undone);
        }
    }

    const DesignSpace& space_;
    Design& design_;
    const Rating& rating_;
    Random& random_;
};

void add_changes_of_task(const DesignSpace& space, TaskId task, std::vector<Design>& designs) {
    const Design& given = space.given();
    for (const TaskId other : given.levels.ids()) {
        if (other != task && !space.system.tasks[other].is_background() &&
            given.clusters[space.unit_of[other]] == given.clusters[space.unit_of[task]]) {
            designs.emplace_back(given).levels[task] =
                level_beside(given, task, other, given.levels[other] <= given.levels[task]);
        }
    }
}

} // namespace

Design neighbour_of(const DesignSpace& space, Design design, const Rating& rating, Random& random) {
    Mover mover{space, design, rating, random};
    do {
        mover.move();
    } while (random.one_in(4));
    return design;
}

std::vector<Design> single_changes(const DesignSpace& space) {
    const Design& given = space.given();
    const Platform& platform = space.system.platform;
    constexpr std::size_t most_designs = 20'000;
    std::vector<Design> designs;
    for (std::size_t protocol = 0; protocol < space.protocols.size(); ++protocol) {
        designs.emplace_back(given).protocol = protocol;
    }
    for (std::size_t unit = 0; unit < space.units.size() && designs.size() < most_designs; ++unit) {
        for (const ClusterId cluster : IdRange<ClusterId>{platform.clusters()}) {
            designs.emplace_back(given).clusters[unit] = cluster;
        }
    }
    for (std::size_t index = 0; index < space.rankable.size() && designs.size() < most_designs; ++index) {
        add_changes_of_task(space, space.rankable[index], designs);
    }
    for (std::size_t index = 0; index < space.groups.locks && designs.size() < most_designs; ++index) {
        const LockId lock{index};
        for (std::uint32_t host = platform.dedicated != 0 ? platform.processors : 0;
             host < platform.all_processors() && space.chooses_hosts(given); ++host) {
            designs.emplace_back(given).hosts[lock] = ProcessorId{host};
        }
        for (const Wait wait :
             space.chooses_waits(given) ? std::vector{Wait::Spin, Wait::Suspend} : std::vector<Wait>{}) {
            designs.emplace_back(given).waits[lock] = wait;
        }
    }
    return designs;
}

} // namespace rtlock::tuning

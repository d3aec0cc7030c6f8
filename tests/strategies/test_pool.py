from fzn_solver.strategies.lns.pool import MOST_MEMBERS, Member, Pool


def member(objective, fill, changed=0):
    return Member(objective, [-1] * changed + [fill] * (20 - changed), b"")


def objectives(*members):
    pool = Pool()
    for each in members:
        pool.add(each)
    return [each.objective for each in pool.members]


def test_of_like_solutions_only_the_best_stays():
    assert objectives(member(5, 0), member(4, 0, changed=2)) == [5]
    assert objectives(member(5, 0), member(6, 0, changed=2)) == [6]


def test_an_unlike_solution_stays_though_it_is_worse():
    assert objectives(member(5, 0), member(4, 0, changed=3)) == [5, 4]


def test_a_full_pool_drops_its_worst():
    members = [member(i, i) for i in range(MOST_MEMBERS + 1)]
    assert objectives(*members) == list(range(MOST_MEMBERS, 0, -1))

"""The order and choice of repeated runs, on a runner that only keeps a list."""

from cases import Measurement
from measurements import Bench
from workloads import QUICK


class ListingRunner:
    cores = (0,)

    def __init__(self, cache, times):
        self.cache, self.times, self.order = cache, times, []

    def lacks(self, case):
        return ""

    def solve(self, case, give_up_after):
        self.order.append(case.solver)
        seconds = self.times[case.solver].pop(0)
        return Measurement(summary={"seconds": seconds}, fault="" if seconds else "wrong")


def take_in_turns(folder, times):
    runner = ListingRunner(folder, times)
    bench = Bench(runner, QUICK, ["lapack"], ["filter"], 3, "none", "test", folder)
    cases = [bench.case(QUICK.workloads[0]), bench.peer_case(QUICK.workloads[0], "lapack")]
    bench.take_in_turns(cases)
    return [bench.measure(case) for case in cases], runner.order


def test_solvers_alternate_and_the_median_counts(tmp_path):
    results, order = take_in_turns(tmp_path, {"starchef": [9, 1, 2], "lapack": [5, 7, 6]})
    assert order == ["starchef", "lapack"] * 3
    assert [result.seconds for result in results] == [2, 6]


def test_a_failed_run_ends_its_case_and_is_reported(tmp_path):
    results, order = take_in_turns(tmp_path, {"starchef": [1, 0], "lapack": [5, 7, 6]})
    assert order.count("starchef") == 2
    assert [result.fault for result in results] == ["wrong", ""]

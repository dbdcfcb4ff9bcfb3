from copse_dask.placement import Outline, choose_workers, split_runs


def test_runs_are_consecutive_and_about_equal() -> None:
    outlines = [Outline(rows) for rows in (60, 0, 10, 10, 10, 30)]
    assert split_runs(outlines, 2) == [[0], [2, 3, 4, 5]]


def test_a_query_ties_its_partitions_together_across_an_empty_one() -> None:
    outlines = [Outline(10, (1, 2)), Outline(0), Outline(10, (2, 3)), Outline(10, (4, 4))]
    assert split_runs(outlines, 3) == [[], [0, 2], [3]]


def test_a_run_goes_to_the_worker_that_holds_most_of_it() -> None:
    outlines = [Outline(rows) for rows in (5, 1, 9, 2)]
    holders = [["c"], ["b"], ["a"], ["a"]]
    assert choose_workers([[0, 1], [2], [3]], outlines, holders, ["a", "b", "c"]) == ["c", "a", "b"]

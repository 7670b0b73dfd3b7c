from onesixth.evidence.shrinking import cuts, shrink


def test_a_failure_shrinks_to_its_cause_and_keeps_that_fault():
    def smaller(items):
        return (items[: cut.start] + items[cut.stop :] for cut in cuts(len(items)))

    def fault_of(items):
        return len(items) - 2 if {17, 60} <= set(items) else None

    assert shrink(list(range(100)), 98, smaller, fault_of) == ([17, 60], 0)


def test_cuts_stay_inside_and_include_each_single_item():
    for length in range(20):
        spans = [(cut.start, cut.stop) for cut in cuts(length)]
        assert all(0 <= start < stop <= length for start, stop in spans)
        assert {(at, at + 1) for at in range(length)} <= set(spans)

"""The spec's inner party of Protocol 2, made incremental by keeping its search between bits.

The spec plays tree intersection from its start for every bit that it sends. The tests compare the
two on whole runs.
"""

from collections.abc import Callable

from attrs import asdict, field, frozen

from onesixth_spec.boosting.intersection import Progress, Talk, intersect
from onesixth_spec.boosting.protocol import Iteration
from onesixth_spec.noiseless import Party
from onesixth_spec.symbols import Transcript


class RunningSearch:
    """One party's tree intersection, which is started again only if the transcript changes."""

    def __init__(self, start: Callable[[], Talk[Transcript]]) -> None:
        self._start = start
        self._restart()

    def _restart(self) -> None:
        self._talk, self._heard = self._start(), ""
        self._own = next(self._talk)
        self.path: Transcript | None = None

    def unsent(self, transcript: Transcript) -> str:
        """Catch up with `transcript`, and give the party's bits for the rest of the exchange."""
        if not transcript.startswith(self._heard):
            self._restart()
        while self.path is None and len(transcript) >= len(self._heard) + 2 * len(self._own):
            exchange = transcript[len(self._heard) :][: 2 * len(self._own)]
            self._heard += exchange
            try:
                self._own = self._talk.send((exchange[0::2], exchange[1::2]))
            except StopIteration as end:
                self._own, self.path = "", end.value
        return self._own[(len(transcript) - len(self._heard)) // 2 :]


@frozen
class _CachedIteration(Iteration):
    _search: RunningSearch = field(init=False)

    @_search.default
    def _new_search(self) -> RunningSearch:
        search, tree = self.parameters.search, self.memory.tree
        return RunningSearch(lambda: intersect(search, self.party.role, tree, self.coins))

    def _progress(self, transcript: Transcript) -> Progress:
        return Progress(self._search.unsent(transcript), self._search.path)

    def _inner_bit(self, transcript: Transcript) -> int:
        unsent = self._search.unsent(transcript)
        return int(unsent[0]) if unsent else super()._inner_bit(transcript)


def cached(inner_party: Party) -> Party:
    """A party that sends the same bits as the `inner_party` of an `Iteration`."""
    iteration = inner_party.next_bit.__self__  # type: ignore[attr-defined]
    return _CachedIteration(**asdict(iteration, recurse=False)).inner_party

"""What Protocol 2 needs of the Protocol 3 engine beyond a plain run."""

from bisect import bisect_left

from onesixth_impl.mixing import draw
from onesixth_impl.transcripts.store import NextBit, RandomBits, Transcripts


def script_impostor(trie: Transcripts, transcript: str) -> None:
    """Have the engine's impostor say Bob's later bits of `transcript`, in place of random ones."""
    node = trie.node(transcript[:3])
    for depth in range(3, len(transcript), 2):
        # `inputs.next_bit` reads the impostor's bit from this place in the digest.
        trie.tree.nodes["digest"][node] = 2 * int(transcript[depth])
        node = trie.node(transcript[depth : depth + 2], node)


def for_long_paths(party: NextBit) -> NextBit:
    """The same party. A random one then keeps the digests along its last path, so that it never
    hashes a long transcript whole."""
    if not isinstance(party, RandomBits):
        return party
    path, digests = "", [party.key]

    def next_bit(transcript: str) -> int:
        nonlocal path
        if not transcript.startswith(path):
            lengths = range(1, len(path) + 1)
            shared = bisect_left(lengths, True, key=lambda n: not transcript.startswith(path[:n]))
            del digests[shared + 1 :]
        for bit in transcript[len(digests) - 1 :]:
            digests.append(draw(digests[-1], int(bit)))
        path = transcript
        return digests[-1] & 1 if transcript else 1

    return next_bit

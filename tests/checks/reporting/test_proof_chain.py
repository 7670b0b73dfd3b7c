from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import onesixth
from onesixth.evidence.provenance import provenance
from onesixth.files.writing import write_json
from onesixth.reporting.proof_chain import proof_chain
from support.made_up_checks import checked, row


def test_each_claim_has_its_verdict_and_each_fact_is_shown_where_it_enters():
    chain = proof_chain(
        checked(
            [
                row(
                    "top", "repaired", "unknown", rests_on=["mid", "low", "gone"], trusts=["A", "B"]
                ),
                row("mid", "repaired", "proved", rests_on=["low"], trusts=["B"]),
                row("low", "printed", "refuted"),
                row("low", "repaired", "sampled", trusts=["B"]),
                row("apart", "repaired", "proved", trusts=["C"]),
            ]
        )
    )
    assert {box.label: (box.verdict, box.facts) for box in chain.boxes} == {
        "top": ("unknown", "trusts 1"),
        "mid": ("proved", ""),
        "low": ("sampled", "trusts 2"),
        "gone": (None, ""),
    }
    assert len(chain.arrows) == 3


def test_a_lemma_that_a_proof_rests_on_is_drawn_as_proved():
    chain = proof_chain(checked([row("top", "repaired", "proved", rests_on=["lemma"])]))
    assert [box.verdict for box in chain.boxes] == ["proved", "proved"]


@pytest.mark.parametrize("rests_on", [[], ["lemma"]])
def test_the_page_lists_each_trusted_fact_once_and_links_to_it(tmp_path, rests_on):
    top = row("top", "repaired", "proved", rests_on=rests_on, trusts=["`a<b` holds", "B"])
    rows = [top, row("other", "repaired", "proved", trusts=["B"])]
    write_json(tmp_path / "check.json", {"format": 1, "provenance": provenance(), "claims": rows})
    report = onesixth.report([tmp_path / "check.json"], out=tmp_path / "report.html")
    page = report.files[0].read_text("utf-8")
    assert page.count("b</code> holds") == 1
    assert '<li id="trusted-1-1"><code>a&lt;b</code> holds</li>' in page
    assert page.count('<a href="#trusted-1-2">2</a>') == 2
    assert f"the spec {provenance()['spec'][:12]}" in page


def test_arrows_are_uncrossed_and_the_main_theorem_comes_first():
    uses = {"a": ["y", "z"], "b": ["x", "z"], "theorem-6.6": ["m"]}
    chain = proof_chain(checked([row(n, "repaired", "proved", rests_on=uses[n]) for n in uses]))
    y = {box.label: box.y for box in chain.boxes}
    assert (y["y"] < y["z"] < y["x"]) if y["a"] < y["b"] else (y["x"] < y["z"] < y["y"])
    assert y["theorem-6.6"] == y["m"] == min(y.values())


def test_there_is_no_graph_without_a_dependency():
    assert proof_chain(checked([row("alone", "repaired", "proved", trusts=["A"])])) is None


@given(st.sets(st.sampled_from(list(combinations("abcdefgh", 2))), min_size=1))
def test_any_chain_is_drawn_left_to_right_inside_its_frame_with_no_overlap(edges):
    rows = [
        row(name, "repaired", "proved", rests_on=[b for a, b in sorted(edges) if a == name])
        | {"trusts": [name] * (name in "aeh")}
        for name in "abcdefgh"
    ]
    chain = proof_chain(checked(rows))
    boxes = {box.label: box for box in chain.boxes}
    assert all(boxes[a].x + boxes[a].width < boxes[b].x for a, b in edges)
    for box in chain.boxes:
        assert 0 < box.x < box.x + box.width < chain.width
        assert 0 < box.y < box.y + box.height < chain.height
    for upper, lower in combinations(sorted(chain.boxes, key=lambda box: box.y), 2):
        assert upper.x != lower.x or upper.y + upper.height < lower.y

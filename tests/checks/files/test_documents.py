import json
import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from onesixth.errors import InputError
from onesixth.files.documents import MAX_NESTING, MAX_TOML_BYTES, parse_json, read_json, read_toml
from onesixth.files.line_numbers import line_of
from onesixth.files.located import Located
from onesixth.files.parties import party_document, read_party
from onesixth.files.variant import SECTIONS
from onesixth.files.writing import json_text
from onesixth.variants.argument import load_variant
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role, turns

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]
CODE_PAGES = ["cp1252", "cp1250", "cp850"]
LINE_ENDS = st.sampled_from(["\n", "\r\n", "\r"])
TRICKY_TEXT = st.text('a1/6%“”‘’"\\\n,:[]{}#=\u00a0', max_size=8)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-99, 99) | TRICKY_TEXT,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TRICKY_TEXT, inner, max_size=3),
    max_leaves=8,
)
CONSTANTS = st.dictionaries(
    st.sampled_from([key for keys in SECTIONS.values() for key in keys]),
    st.integers(0, 1000).map(lambda n: Fraction(n, 1000)),
)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("input") / "file"

    def save(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def spellings(number):
    plain = [
        f"{number.numerator}/{number.denominator}",
        f"{number.numerator} / {number.denominator}",
        f"{float(number)}",
        f"{number * 1000}e-3",
        f"{float(number * 100)}%",
    ]
    return [quotes.format(typed) for typed in plain for quotes in ("{}", '"{}"', "'{}'", "“{}”")]


@settings(max_examples=150)
@given(CONSTANTS, st.sampled_from(ENCODINGS + CODE_PAGES), LINE_ENDS, st.data())
def test_a_variant_means_the_same_however_it_is_typed(saved, constants, encoding, end, data):
    case = data.draw(st.sampled_from([str.lower, str.upper, str.title]))
    lines = ["# Schön: it's 1/6"]
    for section, keys in SECTIONS.items():
        lines.append(f"[{case(section)}]")
        for key in (key for key in keys if key in constants):
            forms = [s for s in spellings(constants[key]) if encoding != "cp850" or s.isascii()]
            name = case(key).replace("_", data.draw(st.sampled_from("_-")))
            lines.append(f"{name} = {data.draw(st.sampled_from(forms))}  # ü")
    assert load_variant(saved(end.join(lines).encode(encoding))) == Constants(**constants)


@given(VALUES, st.sampled_from(ENCODINGS), LINE_ENDS)
def test_mending_a_json_file_leaves_its_strings_alone(saved, value, encoding, end):
    text = f'{{"bare": 1/6,\n"value": {json.dumps(value, indent=1, ensure_ascii=False)}}}'
    document = read_json(saved(text.replace("\n", end).encode(encoding)))
    assert document.value == {"bare": "1/6", "value": value}


@given(TRICKY_TEXT)
def test_mending_a_toml_file_leaves_its_strings_alone(saved, text):
    escaped = json.dumps(text, ensure_ascii=False)
    document = read_toml(saved(f'a = {escaped}\nb = ""{escaped}""\nc = 1/6 # "'))
    assert document.value == {"a": text, "b": text, "c": "1/6"}


@settings(max_examples=300)
@given(st.integers(0, 70), st.integers(0, 3), st.binary(max_size=3) | TRICKY_TEXT.map(str.encode))
def test_a_damaged_file_is_read_or_refused_in_one_line(saved, at, cut, inserted):
    samples = {
        load_variant: b'[protocol]\nupdate_radius = "1/3"\nupdate_slope = 3\n[bound]\ngain = 0.5\n',
        lambda path: read_party(read_json(path)): (
            b'{"role": "bob", "n0": 2,\n "table": {"0": 1, "1": 0}, "default": 0}'
        ),
    }
    for read, clean in samples.items():
        path = saved(clean[:at] + inserted + clean[at + cut :])
        try:
            read(path)
        except InputError as error:
            assert re.fullmatch(re.escape(str(path)) + "[,:] .{,300}", str(error))  # noqa: PT017


@given(st.sampled_from([2, 4, 6]), st.sampled_from(Role), st.randoms())
def test_a_table_comes_back_whole_and_a_missing_row_is_named(n0, role, random):
    table = {turn: random.getrandbits(1) if turn else 1 for turn in turns(role, n0)}
    document = {"role": role, "n0": n0, "table": table}
    assert party_document(read_party(parse_json(json_text(document), "p"))) == document
    del table[missing := random.choice(list(table))]
    with pytest.raises(InputError, match=f"table: the row for the transcript '{missing}' is miss"):
        read_party(parse_json(json_text(document), "p"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[protocol]\nupdate_raduis = 1", "line 2: protocol.update_raduis: unknown key; did you"),
        ("[bond]", "line 1: bond: unknown key; did you mean 'bound'?"),
        ("gain = 1", "line 1: gain: belongs in the section [bound]"),
        ("[bound]\ngain = 1\ngain = 2", "line 3: 'gain = 2': not valid TOML"),
        ("[bound]\n[ecc]\n[bound]", "given twice"),
        ("[bound]\ngain = 1\nGain = 2", "line 3: bound.Gain: 'gain' is given twice"),
        ("[bound]\ngain = 0,5", "as in '0.5'"),
        ("[bound]\ngain = 12,5%", "as in '12.5%'"),
        ('[bound]\ngain = "0,5"', "line 2: bound.gain: '0,5' has a comma"),
        ("[bound]\ngain = half", "text needs double quotes"),
        ("[bound]\ngain = True", "lower case"),
        ("[bound]\ngain: 1", "write key = value"),
        ("[bound]\ngain = nan", "not a number"),
        ("[bound]\ngain = 2022-07-03", "expected a number"),
        ("[bound]\ngain = 1e999999999", "limit of ±1000"),
        ("[bound]\ngain = 1e-99", "denominator over the limit"),
        ("[ecc]\nsame_token = 2", "must be at most 1"),
        ("[bound]\ngain = \"__import__('os').getpid()\"", "not a number"),
        ("PK\x03\x04\x14\0\0", "is not text"),
    ],
)
def test_a_mistake_in_a_variant_is_placed_and_explained(saved, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load_variant(saved(text))


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_json, " \n", "is empty"),
        (read_json, '{"a": {"b": 1},\n"c": {"b": 1,\n"b": 2}}', "line 3: the key 'b' is given"),
        (read_json, '{"a": [1,\n2', "line 2: '2': not valid JSON: it ends too soon"),
        (read_json, '{"a": 0,5}', "as in '0.5'"),
        (read_json, '{"a": 1,}', "no comma after the last item"),
        (read_json, "// exported\n{}", "line 1: '// exported': not valid JSON"),
        (read_json, "{} // exported", "JSON has no comments"),
        (read_json, "```json\n{}\n```", "line of Markdown"),
        (read_json, "[" * 10**6, "limit of 32 levels"),
        (read_json, "[" * (MAX_NESTING + 1) + "]" * (MAX_NESTING + 1), "limit of 32 levels"),
        (read_json, "9" * 4001, "more than 4000 digits"),
        (read_json, "9" * 10**6, "more than 4000 digits"),
        (read_json, '"' + '\\"' * 10**6, "not valid JSON"),
        (read_json, "„" * 10**6, "not valid JSON"),
        (read_toml, "a = [0,5%]", "as in '0.5%'"),
        (read_toml, "a = " + "[" * 10**5, "limit of 32 levels"),
        (read_toml, "a" + ".a" * 10**5 + " = 1", "limit of 32 levels"),
        (read_toml, "a = 0x" + "f" * 10**5, "more than 4000 digits"),
        (read_toml, "#" * (MAX_TOML_BYTES + 1), "limit of 256 KiB"),
    ],
    ids=lambda value: ascii(value)[:24] if isinstance(value, str) else "",
)
def test_syntax_errors_and_limits(saved, read, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(saved(text))


def test_files_that_cannot_be_read(tmp_path):
    for path in (tmp_path, tmp_path / "absent", "a\0b"):
        with pytest.raises(InputError, match=r"cannot be read|not a file name"):
            read_json(path)


def test_lists_of_bare_numbers(saved):
    items = read_toml(saved("a = [1/8,1/4, 50%,−1, ½, .5]")).field("a").items()
    assert [item.rational() * 8 for item in items] == [1, 2, 4, -8, 4, 4]


def test_a_thousands_point_is_not_taken_for_a_whole_number():
    assert Located("1e3", "x").integer() == Located("1000.0", "x").integer() == 1000
    with pytest.raises(InputError, match="ambiguous"):
        parse_json("20.000", "x").integer()


def test_names_are_matched_as_they_look_and_values_are_shown_as_typed():
    assert Located(" Ｅmpty–Guesses\u200b", "x").choice(["empty-guesses"]) == "empty-guesses"
    with pytest.raises(InputError, match="expected a number, not null"):
        parse_json("null", "x").rational()


def test_lines_are_found_among_repeated_keys():
    toml = '[[a]]\nk = """\n[[a]]\n"""\n[[a]]\nk = [\n1]\n[a.b]\n"k" = 1'
    paths = [("a", 0, "k"), ("a", 1), ("a", 1, "k", 0), ("a", 1, "b", "k"), ("z",)]
    assert [line_of(toml, path) for path in paths] == [2, 5, 6, 9, None]
    text = '{"a": [\n{"k": "],"},\n{\n"k": 2}],\n"k": 3}'
    assert [line_of(text, path) for path in [*paths[:3], ("k",)]] == [2, 3, 4, 5]

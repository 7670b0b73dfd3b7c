import subprocess
import sys

import pytest
import z3

from onesixth.core.symbolic.evaluator import Evaluator, NoValueError


def loaded(path, text):
    path.write_text(text, encoding="utf-8")
    names = {"__name__": "mine"}
    exec(compile(text, str(path), "exec"), names)
    return names["f"]


def test_a_function_whose_file_has_been_edited_is_refused_and_the_new_one_is_read(tmp_path):
    old = loaded(tmp_path / "mine.py", "def f(n):\n    return n + 1\n")
    assert Evaluator().evaluate(old, 1) == 2
    new = loaded(tmp_path / "mine.py", "def f(n):\n    return n + 22\n")
    assert Evaluator().evaluate(new, 1) == 23
    with pytest.raises(NoValueError, match="running source cannot be found"):
        Evaluator().evaluate(old, 1)


def test_a_function_without_a_file_is_refused():
    with pytest.raises(NoValueError, match=r"define it in a \.py file"):
        Evaluator().evaluate(eval("lambda n: n"), z3.Int("n"))


def test_two_lambdas_on_a_line_are_refused_if_python_keeps_no_columns(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from onesixth.core.symbolic.evaluator import Evaluator\n"
        "alone = lambda: 3\n"
        "first, second = (lambda: 1), (lambda: 2)\n"
        "print(Evaluator().evaluate(alone))\n"
        "print(Evaluator().evaluate(first))\n",
        encoding="utf-8",
    )
    command = [sys.executable, "-B", "-X", "no_debug_ranges", tmp_path / "mine.py"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.stdout == "3\n"
    assert "running source cannot be found" in result.stderr

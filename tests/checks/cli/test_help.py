from typer.main import get_command

from onesixth.cli.app import build_app


def test_the_help_gives_every_command_a_job_and_a_whole_sentence(cli):
    text = cli("--help").stdout
    assert "Other commands" not in text
    for command in build_app().registered_commands:
        summary = " ".join(command.callback.__doc__.split("\n\n")[0].split())
        assert summary.endswith(".")
        assert f"{command.name} {summary}".replace(" ", "") in "".join(text.split())


def test_every_argument_and_option_is_explained():
    commands = get_command(build_app()).commands
    assert [(name, p.name) for name in commands for p in commands[name].params if not p.help] == []

"""What all commands share."""

import pytest

from packedbed.cli import COMMANDS


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(name, command, capsys):
    with pytest.raises(SystemExit, match="0"):
        command(name, "--help")
    assert capsys.readouterr().out.startswith(f"usage: packedbed {name}")


def test_flags_may_stand_between_other_arguments(command):
    between = command("predict", "absorption_eq11", "L=5000", "--json", "G=500")
    assert between.json["published"] == pytest.approx(
        (0.822 - 4.73e-4 * 500) * 10 ** (-3.85e-5 * 5000)
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((), "usage:"), (("audti",), "Did you mean audit"), (("list", "--jso"), "list --help")],
)
def test_bad_usage_exits_with_2(command, arguments, message):
    outcome = command(*arguments)
    assert outcome.status == 2
    assert message in outcome.err

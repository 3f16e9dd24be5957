import pytest

from experiments.cli import PANELS, main
from nifsp.shops import SHOPS


@pytest.mark.parametrize(
    "command", ["", "instances list", *(name for names in PANELS.values() for name in names)]
)
def test_no_flag_seems_to_take_a_value(command, capsys):
    assert main([*command.split(), "--help"]) == 0
    shown = capsys.readouterr().out
    assert "--help" in shown
    assert "bool" not in shown.lower()


def test_the_help_names_every_shop(capsys):
    main(["--help"])
    shown = capsys.readouterr().out
    assert all(shop in shown for shop in SHOPS)

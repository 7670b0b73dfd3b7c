"""The moves of the menu as the words that they deliver, each with its α."""

from types import SimpleNamespace

from onesixth.cases.moves import Menu


def attacked_word(menu, move):
    return SimpleNamespace(received=menu.received(move), corruption=menu.corruption(move))


def attacks(instance, moment):
    menu = Menu(instance, moment)
    return [attacked_word(menu, move) for move in menu.every_move()]

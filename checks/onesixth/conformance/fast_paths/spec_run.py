"""A run on the spec, and the view of it that an engine must match after each message."""

from fractions import Fraction

from attrs import asdict

from onesixth.cases.listeners import Listener
from onesixth.cases.spec_player import SpecPlayer
from onesixth.conformance.comparison import ComparisonInput, Trial, present
from onesixth.conformance.fast_paths.setting import RunSetting
from onesixth_impl import values
from onesixth_impl.protocol import engine as impl
from onesixth_spec.constants import PAPER
from onesixth_spec.noiseless import Role
from onesixth_spec.operations import otimes_branch
from onesixth_spec.protocol import Reaction, output
from onesixth_spec.received import Received
from onesixth_spec.symbols import Message


def _message_view(message: Message | values.Message | None) -> ComparisonInput | None:
    return None if message is None else {"token": list(message.token), "delta": message.delta}


def _reaction_view(reaction: Reaction | impl.Reaction) -> ComparisonInput:
    return {
        "case": str(reaction.case),
        "heard": _message_view(reaction.heard),
        "instruction": reaction.instruction,
    }


class SpecRun(SpecPlayer):
    def __init__(self, setting: RunSetting, trial: Trial) -> None:
        self._lister, self._trial = setting.lister(), trial
        super().__init__(setting.instance(self._lister))
        trial.reach(setting.kind, f"{setting.decoder} decoder")
        trial.reach("paper's constants" if setting.constants == PAPER else "variant")

    @property
    def listener(self) -> Listener:
        role = self.moment.receiver
        return Listener(self.instance.setup, self.instance.party(role), self.moment.state(role))

    def deliver(self, received: Received, coin: Fraction) -> Reaction:
        """Each message counts as a case, with the case of Protocol 3 and the branch of ⊗."""
        role = self.moment.receiver
        guess = self.moment.state(role).guess
        reaction = self.play(received, coin).reaction
        branch = otimes_branch(self.instance.party(role), guess, reaction.instruction)
        extremes = {
            "epsilon under 1/1224": self.instance.setup.epsilon < Fraction(1, 1224),
            "round 100": self.moment.round > 100,
            "weight over 20": reaction.state.guess.weight > 20,
        }
        self._trial.count(f"case {reaction.case}", f"⊗ {branch}", *present(extremes))
        return reaction

    def view(self, reaction: Reaction) -> ComparisonInput:
        """What the last message did to its receiver."""
        state = reaction.state
        return {
            **_reaction_view(reaction),
            "state": {**asdict(state.guess), "history": state.history, "asked": state.asked},
            "transcript": state.guess.transcript,
            "message": _message_view(reaction.message),
            "list": sorted(self._lister(state.history)),
        }

    def ending(self) -> ComparisonInput:
        """The final outputs, lists and message, which an engine reports with recording off."""
        rounds = self.moment.round - 1
        parties = {
            str(role): {
                **asdict(output(self.moment.state(role), rounds)),
                "list": sorted(self._lister(self.moment.state(role).history)),
            }
            for role in Role
        }
        return {**parties, "truth": self.instance.truth, "next": _message_view(self.moment.message)}


def engine_view(engine: impl.Engine, reaction: impl.Reaction) -> ComparisonInput:
    role = Role.ALICE if engine.round % 2 else Role.BOB
    return {
        **_reaction_view(reaction),
        "state": engine.state(role)._asdict(),
        "transcript": engine.guess(role).transcript,
        "message": _message_view(reaction.message),
        "list": sorted(engine.listed(role)),
    }


def engine_ending(engine: impl.Engine) -> ComparisonInput:
    parties = {
        str(role): {**engine.output(role)._asdict(), "list": sorted(engine.listed(role))}
        for role in Role
    }
    return {**parties, "truth": engine.truth, "next": _message_view(engine.message)}

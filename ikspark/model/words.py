"""The parts of a verdict's message, which stay apart until it is shown."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Clause:
    """A clause that the window shortens, because it has a button or its Details for the rest."""

    full: str
    brief: str


@dataclass(frozen=True)
class Words:
    """A verdict in words, as `ikspark.messages` writes it. No clause has a capital or a full stop.

    Attributes:
        headline: The verdict in a few words, such as "Blocked (proved)".
        cause: Why it is so. For a solved scene, how good the posture is.
        advice: What to try.
        notes: Caveats, each of which follows "note that".
        tally: How many postures were found, if several were asked for.
        details: Whole sentences on how the answer was found.
    """

    headline: str
    cause: str | Clause = ""
    advice: str | Clause = ""
    notes: tuple[str | Clause, ...] = ()
    tally: str = ""
    details: str = ""

    @property
    def message(self) -> str:
        """The whole sentence, for the command, answers and reports."""
        joiner = ": " if self.cause and ":" not in self.headline else "; "
        return joiner.join(filter(None, [self.headline, self._rest(brief=False)])) + "."

    @property
    def line(self) -> str:
        """The sentence that the window shows under the headline, or ""."""
        rest = self._rest(brief=True)
        return rest and f"{rest[0].upper()}{rest[1:]}."

    @property
    def caveats(self) -> str:
        """As `line`, with the notes alone."""
        return Words(self.headline, notes=self.notes).line

    def _rest(self, *, brief: bool) -> str:
        def text(clause: str | Clause) -> str:
            return clause if isinstance(clause, str) else clause.brief if brief else clause.full

        notes = [f"note that {text(note)}" for note in self.notes]
        return "; ".join(filter(None, [text(self.cause), text(self.advice), *notes, self.tally]))

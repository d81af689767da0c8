"""What a stage ends with."""

from dataclasses import dataclass

from ikspark.model.result import Certificate, Proof
from ikspark.model.transforms import Array


@dataclass(frozen=True, eq=False)
class Outcome:
    """A posture q or a certificate, and the stage that produced it. With neither, it gave up."""

    stage: str
    q: Array | None = None
    certificate: Certificate | None = None
    proof: Proof | None = None  # where the certificate has been checked already

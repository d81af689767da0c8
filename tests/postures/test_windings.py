"""Each posture at every whole turn that the limits allow."""

import json
import math

import pytest
from robots import flat_arm

import ikspark
from ikspark import InputError, Scene, Target
from ikspark.formats.scenes.answer import answer_of
from ikspark.postures import several
from ikspark.verification.stored_answers import recheck_answer


def reaching(limit):
    return Scene(flat_arm([0.5, 0.4], limit=limit), [Target("tip", (0.5, 0.4, 0))])


def test_every_winding_is_listed_once_and_the_list_still_verifies():
    """The postures are (0, 90) and (77.3, -90) degrees, and the limits are at 300."""
    scene = reaching(math.radians(300))
    result = ikspark.solve(scene, windings=True, time_limit=1000)
    found = sorted(tuple(round(math.degrees(v)) for v in p.values()) for p in result.postures)
    assert found == [(-283, -90), (-283, 270), (0, -270), (0, 90), (77, -90), (77, 270)]
    assert result.postures[0] == result.joints and result.complete and "makes 6" in result.message
    answer = json.loads(json.dumps(answer_of(result)))
    assert "complete" in recheck_answer(scene, answer)
    with pytest.raises(InputError, match="some windings"):
        recheck_answer(scene, answer | {"postures": answer["postures"][:-1]})
    answer["postures"].append(answer["postures"][-1])
    with pytest.raises(InputError, match="twice"):
        recheck_answer(scene, answer)


def test_a_joint_without_limits_has_no_windings():
    assert len(ikspark.solve(reaching(None), windings=True, branching=False).postures) == 2


def test_endless_windings_are_cut_short_and_the_answer_says_so(monkeypatch):
    monkeypatch.setattr(several, "MOST_WINDINGS", 20)
    result = ikspark.solve(reaching(1e6), windings=True, branching=False)
    assert len(result.postures) == 20 and "only the first 20" in result.message

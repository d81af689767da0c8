import threading

import pytest

from ikspark_gui.jobs.background import BackgroundJob


@pytest.fixture
def job(qapp):
    yield (made := BackgroundJob())
    made.shut_down()


def until_cancelled(begun, heard):
    def work(run):
        begun.set()
        while not run.cancelled():
            threading.Event().wait(0.001)
        run.post(heard.append, "progress")
        return threading.get_ident()

    return work


def test_the_newest_request_wins_and_nothing_is_heard_of_the_others(job, qtbot):
    begun, heard = threading.Event(), []
    job.start(until_cancelled(begun, heard), heard.append, heard.append)
    assert begun.wait(30)
    job.start(lambda run: "second", heard.append, heard.append)
    job.start(lambda run: 1 / 0, heard.append, lambda error: heard.append(type(error)))
    qtbot.waitUntil(lambda: job.is_idle, timeout=30_000)
    assert heard == [ZeroDivisionError]


def test_interrupted_work_still_answers_and_always_from_the_same_thread(job, qtbot):
    heard = []
    for _ in range(2):
        job.start(until_cancelled(threading.Event(), heard), heard.append, heard.append)
        job.interrupt()
        qtbot.waitUntil(lambda: job.is_idle, timeout=30_000)
    assert heard == ["progress", heard[1]] * 2 and heard[1] != threading.get_ident()

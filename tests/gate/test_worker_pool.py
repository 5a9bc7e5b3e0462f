"""Jobs that hang, crash or raise take no other with them."""

import multiprocessing
import os
import signal
import time
from contextlib import closing
from functools import partial

import pytest

from verifier.gate import pool
from verifier.gate.pool import Lost, Pool


def answers(jobs, size=2, timeout=None, shared=()):
    with closing(Pool(size, timeout, shared)) as workers:
        found = dict(workers.run(jobs))
    assert multiprocessing.active_children() == []
    return [found[index] for index in range(len(jobs))]


def squares(count):
    return [partial(pow, k, 2) for k in range(count)]


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def same(value):
    return value


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (die, "crashed"),
        (partial(os._exit, 7), "exit status 7"),
        (partial(time.sleep, 600), "timed out after 2 s"),
        (partial(divmod, 1, 0), "ZeroDivisionError"),
        (partial(bytes, 1 << 60), "out of memory"),
    ],
)
def test_a_lost_job_in_the_middle_of_a_batch_loses_no_other(job, cause):
    found = answers([*squares(150), job, *squares(150)], size=1, timeout=2)
    assert isinstance(found[150], Lost)
    assert cause in found[150].cause
    assert found[:150] == found[151:] == [k * k for k in range(150)]


def test_every_worker_is_used():
    assert len(set(answers([os.getpid] * 3, size=3))) == 3


def test_a_worker_is_replaced_before_its_caches_grow(monkeypatch):
    monkeypatch.setattr(pool, "_LIFETIME", 5)
    assert len(set(answers([os.getpid] * 40, size=1))) > 2


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods()[:2])
def test_what_is_shared_comes_back_as_itself(method, monkeypatch):
    monkeypatch.setattr(pool, "_context", partial(multiprocessing.get_context, method))
    held, other = ["held"], ["other"]
    first, second = answers([partial(same, held), partial(same, other)], size=1, shared=[held])
    assert first is held
    assert second == other and second is not other


def test_a_job_cannot_write_into_the_report(capfd):
    answers([partial(os.write, 1, b"noise")])
    assert capfd.readouterr() == ("", "noise")

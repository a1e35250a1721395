import threading

from slotting_workbench.widgets.worker import Worker


def test_a_job_that_ignores_its_stop_still_shows_nothing_after_a_newer_one():
    shown, errors, begun, release = [], [], threading.Event(), threading.Event()
    worker = Worker(errors.append)

    def job(name):
        def run(stop):
            begun.set()
            release.wait()
            with worker.showing(stop):
                shown.append(name)

        return run

    worker.submit(job("old"))
    begun.wait()
    worker.submit(job("skipped"))
    worker.submit(job("new"))
    release.set()
    worker.wait()
    assert (shown, errors) == (["new"], [])


def test_a_stopped_job_may_show_what_it_has():
    shown, worker = [], Worker(print)

    def job(stop):
        stop.wait()
        with worker.showing(stop):
            shown.append(threading.current_thread())

    worker.submit(job)
    worker.stop()
    worker.wait()
    assert len(shown) == 1
    assert shown[0] is not threading.current_thread()


def test_an_error_is_reported_and_the_worker_goes_on():
    errors, done = [], []
    worker = Worker(errors.append)
    worker.submit(lambda stop: 1 / 0)
    worker.wait()
    worker.submit(done.append)
    worker.wait()
    assert [type(error) for error in errors] == [ZeroDivisionError]
    assert len(done) == 1

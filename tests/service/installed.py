"""`packedbed dev` from a wheel. tools/check_installs.sh runs this; `make test` does not."""


def test_the_ui_serves_the_schedule(service):
    service.start("dev", settle_seconds=3600)
    assert [one["cronSchedule"] for one in service.wait_for(service.schedules)] == ["0 0 1 1 *"]
    assert service.addresses() == {"127.0.0.1"}
    service.process.terminate()
    assert service.process.wait(120) == 0

"""`make soak`: many edits, with a seeded kill after each. It is no part of `make test`."""

import os
import random
import statistics
import time
from collections import Counter, defaultdict

import packedbed

EDITS = int(os.environ.get("SOAK_EDITS", "30"))
SEED = 1960
VICTIMS = ("build", "code server", "daemon", "web server", "service")
# After the kills the same processes take a third of the edits, so that a leak has time to show.
QUIET_EDITS = max(EDITS // 3, 2)
ALLOWED_GROWTH = 1.1


def test_soak(service, edit):
    chance, start = random.Random(SEED), time.monotonic()
    victims = [role for _ in range(EDITS) for role in chance.sample(VICTIMS, len(VICTIMS))]
    victims = victims[: EDITS - QUIET_EDITS]
    megabytes, build_seconds = defaultdict(list), 5.0
    service.start("serve", "--ui")
    for number in range(EDITS):
        reading = f"23.{10 + number}"
        edit(service.source / "naphthalene" / "I.csv", "1", inlet_temperature=reading)
        if number < len(victims):
            service.wait_for(lambda: service.find("build"))
            time.sleep(chance.uniform(0, build_seconds))
            kill(service, victims[number])
        build_seconds = published(service)
        assert packedbed.load("naphthalene_i", source=service.out)["inlet_temperature"][0] == float(
            reading
        )
        if number >= len(victims):
            for role in VICTIMS[1:]:
                process = service.process if role == "service" else service.find(role)
                megabytes[role].append(process.memory_info().rss / 1e6)
        print(f"edit {number + 1} of {EDITS} is published", flush=True)

    assert packedbed.verify(service.out).faults == []
    assert len(packedbed.versions(service.out)) == EDITS
    history = sum(path.stat().st_size for path in service.home.rglob("*") if path.is_file())
    print(f"\n{EDITS} edits and as many releases in {(time.monotonic() - start) / 60:.0f} minutes")
    print(f"kills: {dict(Counter(victims))}\nruns: {dict(Counter(service.runs()))}")
    print(f"home folder: {history / 1e6:.0f} MB\nmemory over the last {QUIET_EDITS} edits:")
    for role, sizes in megabytes.items():
        print(f"  {role}: {sizes[0]:.0f} to {sizes[-1]:.0f} MB")
    for role, sizes in megabytes.items():
        half = len(sizes) // 2
        assert statistics.median(sizes[half:]) < ALLOWED_GROWTH * statistics.median(sizes[:half]), (
            role
        )


def kill(service, role):
    """Kill a process, and start the service again as a service manager would."""
    if role != "build":
        assert service.end(service.process if role == "service" else service.find(role)) != 0
        service.start("serve", "--ui")
    elif build := service.find(role):
        build.kill()


def published(service):
    """Wait until all is well, and return how long the last build's process was seen to live."""
    lives = Counter()

    def is_well():
        if build := service.find("build"):
            lives[build.pid] = time.time() - build.create_time()
            return False
        found = service.status()
        return found.ok and not found.building and service.find("web server")

    service.wait_for(is_well)
    return max(lives.values(), default=5.0)

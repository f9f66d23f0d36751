"""Time us and a peer side by side."""

import time
from statistics import geometric_mean


def best_time(function, setup=lambda: None, seconds=1.0, most=25, clock=time.process_time):
    """The answer, and the least time of several runs. `setup` makes each argument off the clock.

    CPU time is the default, since other work on the machine moves it least.
    """
    times = []
    while not times or (sum(times) < seconds and len(times) < most):
        argument = setup()
        start = clock()
        answer = function(argument)
        times.append(clock() - start)
    return answer, min(times)


def in_turns(ours, peer, setup=lambda: None, seconds=2.0, most=50):
    """`best_time` for us and for a peer, who take turns so that a slow spell hits both."""
    rounds, end = [], time.process_time() + seconds
    while not rounds or (time.process_time() < end and len(rounds) < most):
        rounds.append((best_time(ours, setup, most=3), best_time(peer, seconds=0.1, most=3)))
    return [min(runs, key=lambda run: run[1]) for runs in zip(*rounds, strict=True)]


def report(title, rows):
    """Rows of (work, our seconds, the peer's seconds)."""
    print(
        f"\n### {title}\n\n| work | ours, ms | peer, ms | peer / ours |\n| --- | --- | --- | --- |"
    )
    ratios = []
    for work, ours, peer in rows:
        ratios.append(peer / ours)
        print(f"| {work} | {1000 * ours:.2f} | {1000 * peer:.2f} | {ratios[-1]:.2f} |", flush=True)
    print(f"| geometric mean | | | {geometric_mean(ratios):.2f} |")

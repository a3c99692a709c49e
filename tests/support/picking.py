"""Short ways to drive the Velocity workspace of a window."""

from support.gestures import click, settle, wait_until


def ready(window):
    """Wait until the current location's spectra are on view and nothing else is running."""
    space = window.velocity
    wait_until(lambda: space.analyses.current and space.analyses.is_ahead and not space.jobs.busy)
    settle(space)
    return space.analyses.current


def spectrum(window, kind="conventional"):
    return window.velocity.panels.spectra[kind]


def pick(window, *points, kind="conventional"):
    """Click at each (seconds, velocity)."""
    for time_s, velocity in points:
        click(spectrum(window, kind), velocity, time_s)


def picked(window):
    return [(pick.time_s, pick.velocity) for pick in window.session.function.picks]


def lie_at(window, *points):
    """Whether the picks here are these (seconds, velocity), to within a pixel."""
    width, height = spectrum(window).view.viewPixelSize()
    found = picked(window)
    return len(found) == len(points) and all(
        abs(t - time_s) <= height and abs(v - velocity) <= width
        for (t, v), (time_s, velocity) in zip(found, points, strict=True)
    )


def drawn(window, name):
    """The (velocities, times) of one kind of mark on the spectra."""
    return spectrum(window).marks.get(name, ((), ()))

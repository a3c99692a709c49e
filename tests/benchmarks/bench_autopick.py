"""Automatic picks with default settings: accuracy, error bars, noise, η and time.

The seeds from ``FIRST_SEED`` on are kept for this benchmark: tune the picker on others.
"""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from timing import best_time, print_table, verdict

from support.layered_earth import LayeredEarth, write_gathers
from support.pick_scores import (
    FIELD_READINGS,
    default_picks,
    errors,
    field_function,
    held,
    noise_gathers,
    with_loud_multiples,
)
from velpick.core.autopick.interval_band import interval_band
from velpick.core.autopick.snapping import snap_to_peak
from velpick.core.autopick.uncertainty import with_uncertainties
from velpick.core.semblance.eta import eta_spectra
from velpick.core.semblance.spectra import velocity_spectra
from velpick.core.synthetic.gathers import Event, model_gather
from velpick.core.synthetic.lines import demo_survey, random_line
from velpick.core.traces import Sampling
from velpick.core.velocity.picks import Pick, VelocityFunction

FIRST_SEED = 880_000
SEEDS = range(FIRST_SEED, FIRST_SEED + 20)
DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


def marine(change=lambda model: model, cdps=1, **options):
    def write(seed, path):
        model = change(random_line(seed, cdps=cdps, **options))
        model.write(path)
        return model.true_picks().functions

    return write


def layered(**options):
    def write(seed, path):
        earth = LayeredEarth(seed, **options)
        write_gathers(path, [earth.gather()])
        return {1: earth.truth}

    return write


# Each has a writer of one line, and whether the targets apply to it.
MODELS = {
    "random marine lines of 5 CDPs": (marine(cdps=5), True),
    "the same, one gather alone": (marine(), True),
    "second generator, marine": (layered(), True),
    "second generator, land": (layered(marine=False, multiples=("surface", "interbed")), False),
    "second generator, ray-traced": (layered(rays=True), False),
    "multiples louder than primaries": (marine(with_loud_multiples), False),
    "water 0.1 to 0.3 s deep": (marine(water_s=(0.1, 0.3)), False),
    "noise at −6 dB, 5 CDPs": (marine(cdps=5, noise_db=-6), False),
}


def layers_held(function, truth):
    """Whether the band holds the true Dix velocity between each two picks on reflectors."""
    nearest = np.abs(truth.times_s - function.times_s[:, None]).argmin(axis=1)
    times_s = truth.times_s[nearest]
    is_true = np.abs(times_s - function.times_s) < 0.02
    with np.errstate(invalid="ignore"):
        layers = np.sqrt(np.diff(truth.velocities[nearest] ** 2 * times_s) / np.diff(times_s))
    low, high = (end[1:] for end in interval_band(function))
    return ((low <= layers) & (layers <= high))[is_true[1:] & is_true[:-1]].tolist()


def accuracy(name, path):
    write, has_targets = MODELS[name]
    lines, inside, layers = [], [], []
    for seed in SEEDS:
        truths = write(seed, path)
        table = default_picks(path)
        lines.append(np.concatenate([errors(table.at(at), f) for at, f in truths.items()]))
        for at, function in table.functions.items():
            inside += held(function, truths[at])
            layers += layers_held(function, truths[at])
    means, close = [line.mean() for line in lines], np.mean(np.concatenate(lines) <= 0.02)
    met = np.mean(means) <= 0.005 and max(means) <= 0.015 and close >= 0.97
    return (
        name,
        f"{np.mean(means):.2%}",
        f"{max(means):.2%}",
        f"{close:.1%}",
        f"{np.mean(inside):.0%}",
        f"{np.mean(layers):.0%}",
        verdict(met and 0.8 <= np.mean(inside) <= 0.97) if has_targets else "",
    )


def manual_coverage():
    """Clicks on the true reflectors, snapped to the peaks of the AB spectrum."""
    inside = []
    for seed in SEEDS:
        model = random_line(seed, cdps=1)
        gather, truth = model.gather(1), model.true_picks().at(1)
        spectra = velocity_spectra(gather)
        for true in truth.picks:
            at = snap_to_peak(
                spectra.ab, spectra.time, spectra.velocity, true.time_s, true.velocity
            )
            inside += held(with_uncertainties(gather, VelocityFunction((Pick(*at),))), truth)
    share = np.mean(inside)
    return "manual picks inside their 90 % interval", f"{share:.0%}", verdict(0.8 <= share <= 0.97)


def picks_on_noise(path):
    count = sum(
        default_picks(write_gathers(path, noise_gathers(19, fold, FIRST_SEED))).pick_count
        for fold in (6, 24, 60)
    )
    return "picks on 57 gathers of noise", count, verdict(count == 0)


def eta_errors():
    """One event with η = 0.1 at 0 dB, offsets to twice its depth; the worst of three panels."""
    misses = []
    for seed in SEEDS:
        time_s, velocity = np.random.default_rng(seed).uniform((0.8, 1800), (2.2, 3200))
        event, offsets = Event(time_s, velocity, eta=0.1), np.linspace(50, velocity * time_s, 60)
        gather = model_gather([event], offsets, Sampling(0, 0.004, 900), snr_db=0, seed=seed)
        spectra = eta_spectra(gather, time_s)
        peaks = map(spectra.peak, ("conventional", "weighted", "ab"))
        misses += [(peak.velocity / velocity - 1, peak.eta - 0.1) for peak in peaks]
    in_velocity, in_eta = np.abs(misses).max(axis=0)
    met = in_velocity <= 0.01 and in_eta <= 0.02
    return "largest error in v and in η", f"{in_velocity:.2%}, {in_eta:.3f}", verdict(met)


def field(name):
    readings = VelocityFunction(tuple(Pick(*pair) for pair in FIELD_READINGS[name].items()))
    largest = errors(field_function(DATA, name), readings).max()
    return name, len(readings), f"{largest:.1%}", verdict(largest <= 0.03)


def speed(path):
    cube = demo_survey()
    for name, model, places in (
        ("marine line, 60 × 1126", random_line(FIRST_SEED), None),
        ("the same at −6 dB", random_line(FIRST_SEED, noise_db=-6), None),
        ("120 × 1500", _dense(random_line(FIRST_SEED)), None),
        ("3D demo, 48 × 1001", cube, cube.locations[::30]),
    ):
        model.write(path)
        count = len(places or model.locations)
        one, two = (
            best_time(lambda n=n, at=places: default_picks(path, at, workers=n), 2) / count
            for n in (1, 2)
        )
        yield name, f"{one:.3f}", f"{two:.3f}", verdict(one <= 0.3)


def _dense(model):
    return replace(model, offsets=125.0 + 25 * np.arange(120), time=Sampling(0.0, 0.004, 1500))


def run():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "line.sgy"
        print_table(
            f"Error at the true reflector times, on {len(SEEDS)} lines each",
            ["model", "mean", "worst line", "within 2 %", "bars hold", "bands hold", "targets"],
            [accuracy(name, path) for name in MODELS],
        )
        print_table(
            "Error bars, noise and η",
            ["measure", "found", "target"],
            [manual_coverage(), picks_on_noise(path), eta_errors()],
        )
        if DATA.is_dir():
            columns = ["file", "readings", "largest error", "3 %"]
            print_table("Field gathers", columns, [field(name) for name in FIELD_READINGS])
        print_table("Seconds a location", ["survey", "1 worker", "2 workers", "0.3 s"], speed(path))

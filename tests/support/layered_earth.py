"""Gathers from layers in depth, built quite unlike those of ``velpick.core.synthetic``.

Every arrival is a count of trips through each layer, so a multiple needs no formula of its own.
Wavelets are drawn in time, amplitudes fall with distance and bend with offset, the noise is white,
and the spread, the sampling and the velocity trend all change with the seed.
"""

import numpy as np

from velpick.core.io.headers import new_headers
from velpick.core.io.segy_writer import write_segy
from velpick.core.traces import Gather, Sampling
from velpick.core.velocity.picks import VelocityFunction


def ormsby(t, hz):
    def triangle(f):
        return f**2 * np.sinc(f * t) ** 2

    f1, f2, f3, f4 = hz * np.array([0.2, 0.4, 1.5, 2.0])
    wave = (triangle(f4) - triangle(f3)) / (f4 - f3) - (triangle(f2) - triangle(f1)) / (f2 - f1)
    return wave / (f4 + f3 - f2 - f1) * np.exp(-((t * hz / 2) ** 2))


def gaussian_slope(t, hz):
    u = 2 * np.pi * hz * t
    return -u * np.exp((1 - u**2) / 2)


def gabor(t, hz):
    return np.cos(2 * np.pi * hz * t + 0.8) * np.exp(-((1.3 * hz * t) ** 2))


def damped_sine(t, hz):
    """Causal: its energy arrives after the reflection's time."""
    t = np.maximum(t, 0)
    return 1.5 * np.sin(2 * np.pi * hz * t) * np.exp(-1.8 * hz * t)


class LayeredEarth:
    """``multiples`` holds any of "water", "surface" (a path run twice) and "interbed"."""

    def __init__(
        self, seed, *, marine=True, multiples=("water",), noise_db=0.0, wavelet=None, rays=False
    ):
        random = np.random.default_rng([77, seed])
        self.seed, self.noise_db, self.rays = seed, noise_db, rays
        self.wavelet = wavelet or (ormsby, gaussian_slope, gabor)[seed % 3]
        self.hz = random.uniform(18, 40)
        step_s = random.choice([0.002, 0.004])
        fold, far = random.choice([40, 48, 60, 96]), random.uniform(2400, 4000)
        self.offsets = np.linspace(random.uniform(40, 200), far, fold).round()
        if not marine:
            self.offsets = np.sort(random.uniform(-far, far, fold)).round()

        count = random.integers(7, 17)
        top_s = np.exp(random.uniform(np.log(0.2), np.log(1.6))) if marine else 0.45
        shares = 0.35 + random.exponential(0.65, count - 1)
        self.layers_s = np.append(top_s, shares / shares.sum() * random.uniform(2.4, 3.4))
        burial = np.linspace(0, 1, count - 1) ** random.uniform(0.6, 1.4)
        first = random.uniform(1470, 1530) if marine else random.uniform(1700, 2800)
        rocks = first + random.uniform(150, 450) + random.uniform(900, 2600) * burial
        rocks = np.maximum(rocks + random.normal(0, 160, count - 1), first + 60)
        self.speeds = np.append(first, rocks)
        self.time = Sampling(0.0, step_s, round((self.layers_s.sum() + 0.7) / step_s))

        paths = np.tril(np.ones((count, count)))
        near = random.choice([-1, 1], count) * random.uniform(0.4, 1, count)
        far_ratio = np.where(random.random(count) < 0.4, -1, 1) * random.uniform(0.5, 1.4, count)
        self.arrivals = list(zip(paths, near, far_ratio, strict=True))
        loss = random.uniform(0.6, 1.0)
        for k, (path, amplitude, ratio) in enumerate(self.arrivals[:count]):
            if "water" in multiples:
                for trips in range(1, 7 if k == 0 else 3):
                    echo = amplitude * (-loss) ** trips
                    self.arrivals.append((path + trips * paths[0], echo, 0.8))
            if "surface" in multiples and k:
                self.arrivals.append((2 * path, -0.8 * amplitude, ratio))
            if "interbed" in multiples and k > 3:
                self.arrivals.append((path + paths[2] - paths[0], 0.5 * amplitude, ratio))
        self.truth = VelocityFunction.through(*zip(*map(self._hyperbola, paths), strict=True))

    def _hyperbola(self, path):
        time_s = path @ self.layers_s
        return time_s, np.sqrt(path @ (self.layers_s * self.speeds**2) / time_s)

    def _arrivals_s(self, path):
        if not self.rays:
            time_s, velocity = self._hyperbola(path)
            return np.hypot(time_s, self.offsets / velocity)
        speeds, layers_s = self.speeds[path > 0], (path * self.layers_s)[path > 0]
        sines = np.sin(np.linspace(0, 1.56, 2000))[:, None] * speeds / speeds.max()
        legs_s = layers_s / np.sqrt(1 - sines**2)
        return np.interp(abs(self.offsets), (legs_s * sines) @ speeds, legs_s.sum(axis=1))

    def gather(self, cdp=1):
        """Neighbouring CDPs differ in their noise and by a dip of 2 ms each."""
        samples = np.zeros((len(self.offsets), self.time.count + 1))
        reach = (abs(self.offsets) / abs(self.offsets).max()) ** 1.5
        half = round(4 / self.hz / self.time.step)
        rows = np.arange(len(samples))[:, None]
        for path, amplitude, ratio in self.arrivals:
            at_s = self._arrivals_s(path)[:, None] + 0.002 * (cdp - 1)
            columns = np.rint(at_s / self.time.step).astype(int) + np.arange(-half, half + 1)
            wave = self.wavelet(columns * self.time.step - at_s, self.hz)
            scale = amplitude * (1 + (ratio - 1) * reach[:, None]) / np.sqrt(1 + at_s)
            samples[rows, np.clip(columns, -1, self.time.count)] += scale * wave
        samples = samples[:, :-1]
        if self.noise_db is not None:
            noise = np.random.default_rng([self.seed, cdp]).standard_normal(samples.shape)
            samples = samples + noise * samples.std() * 10 ** (-self.noise_db / 20)
        return Gather(samples.astype(np.float32), self.time, self.offsets, "m", cdp)


def write_gathers(path, gathers):
    """Write gathers on one time axis as a SEG-Y line, and return the path."""
    offsets = np.concatenate([gather.offsets for gather in gathers]).round().astype(int)
    cdps = np.concatenate([[gather.location] * len(gather.offsets) for gather in gathers])
    samples = np.vstack([gather.samples for gather in gathers])
    headers = new_headers(len(offsets), cdp=cdps, offset=offsets)
    write_segy(path, samples, gathers[0].time, headers, gathers[0].length_unit, [])
    return path

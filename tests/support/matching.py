"""Files of modelled traces, and mis-tie figures worked out without velpick's own measure."""

import numpy as np
import segyio

from velpick.core.io.headers import new_headers
from velpick.core.io.segy_writer import write_segy
from velpick.core.traces import Sampling


def write(path, samples, cdps=None, interval_s=0.002, first_s=0.0, **words):
    cdps = np.arange(1, len(samples) + 1) if cdps is None else cdps
    time = Sampling(first_s, interval_s, samples.shape[1])
    write_segy(path, samples, time, new_headers(len(samples), cdp=cdps, **words), "m", [])
    return path


def read(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:].astype(float)


def header_words(path, byte):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.attributes(byte)[:]


def correlation(a, b):
    return np.sum(a * b) / np.sqrt(np.sum(a * a) * np.sum(b * b))


def nrms(a, b):
    """With no equalising, so that a wrong gain shows."""
    return 200 * np.linalg.norm(a - b) / (np.linalg.norm(a) + np.linalg.norm(b))


def moved(traces, delay_s, degrees=0.0, interval_s=0.002):
    size = 4 * traces.shape[1]
    turn = np.exp(
        1j * np.radians(degrees) - 2j * np.pi * np.fft.rfftfreq(size, interval_s) * delay_s
    )
    return np.fft.irfft(np.fft.rfft(traces, size) * turn)[:, : traces.shape[1]]

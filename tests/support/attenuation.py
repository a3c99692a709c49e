"""Small stacks and a well whose answers are known."""

from functools import cache

import numpy as np

from velpick.core.io.headers import new_headers
from velpick.core.io.segy_writer import write_segy
from velpick.core.synthetic.constant_q import responses
from velpick.core.traces import Sampling

TIME = Sampling(0.0, 0.004, 300)
REFLECTORS_S = (0.3, 0.8)


@cache
def reflectors(q):
    return responses(q, TIME)[[TIME.nearest(time_s) for time_s in REFLECTORS_S]].sum(axis=0)


def write_stack(path, samples, time=TIME, history=(), **words):
    headers = new_headers(len(samples), **(words or {"cdp": 101 + np.arange(len(samples))}))
    write_segy(path, np.asarray(samples, np.float32), time, headers, "m", history)
    return path


def write_line(path):
    """CDPs 101 to 130 have Q = 40, and 131 to 160 have Q = 80; CDP 160 is dead."""
    samples = np.repeat([reflectors(40), reflectors(80)], 30, axis=0)
    samples[-1] = 0
    return write_stack(path, samples)


def tone_hz(inline, crossline):
    return inline + 2 * (crossline - 500)


def write_cube(path):
    """Inlines 20 to 30 by 2 and crosslines 500 to 507, but for one bin; each trace is a tone."""
    inlines, crosslines = np.mgrid[20:31:2, 500:508].reshape(2, -1)[:, 1:]
    samples = np.cos(2 * np.pi * tone_hz(inlines, crosslines)[:, None] * TIME.values)
    return write_stack(path, samples, inline=inlines, crossline=crosslines)


def las_text(unit="M", name="TEST-1"):
    """From 100 to 900 m, 2000 m/s and 2 g/cm³ above 500 m, and 4000 m/s and 2.5 g/cm³ below."""
    metres = 0.3048 if unit == "FT" else 1.0
    rows = [
        f"{z / metres:.4f} {metres * (500 if z < 500 else 250):.4f} {2.0 if z < 500 else 2.5}"
        for z in range(100, 901, 2)
    ]
    header = [
        "~Version", "VERS. 2.0 :", "WRAP. NO :",
        "~Well", "NULL. -999.25 :", f"WELL. {name} :",
        "~Curve", f"DEPT.{unit} :", f"DT.US/{unit or 'M'} :", "RHOB.G/CC :", "~A",
    ]  # fmt: skip
    return "\n".join([*header, *rows, ""])

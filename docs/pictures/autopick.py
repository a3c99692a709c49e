"""Automatic picks on a random marine gather, with error bars and predicted multiples."""

import numpy as np

from support.gestures import press, wait_until
from support.picking import ready
from velpick.app.window import Window
from velpick.core.synthetic.lines import random_line


def draw(studio):
    window = studio.show(Window(), (1000, 600))
    model = random_line(3, cdps=1)
    model.write(path := window.velocity.scratch_path("marine.sgy"))
    window.open_path(path)
    ready(window)
    for key in ("Alt+1", "Alt+3", "Alt+5", "P", "E", "M", "F8"):
        press(window, key)
        ready(window)
    (reversing,) = np.nonzero(model.primaries.gradients[0] / model.primaries.intercepts[0] < -1)
    window.velocity.picker.select(int(reversing[-2]))
    wait_until(lambda: window.velocity.amplitudes.plot.curves)
    ready(window)
    studio.save(window, "autopick")

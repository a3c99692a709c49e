"""The file check on a shot record whose CDP word counts its traces."""

import tempfile
from contextlib import chdir

import numpy as np

from velpick.app.filecheck.dialog import FileCheckDialog
from velpick.core.io.headers import new_headers
from velpick.core.io.segy_writer import write_segy
from velpick.core.io.survey import open_survey
from velpick.core.synthetic.lines import demo_line


def draw(studio):
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        demo_line().write("line.sgy")
        with open_survey("line.sgy") as survey:
            gather = survey.gather(survey.fullest_location)
        channels = np.arange(1, len(gather.offsets) + 1)
        headers = new_headers(
            len(channels), field_record=14, channel=channels, cdp=channels, offset=gather.offsets
        )
        write_segy("shot.sgy", gather.samples, gather.time, headers, "m", ["A shot record"])
        studio.save(studio.show(FileCheckDialog("shot.sgy"), (1000, 520)), "file-check")

"""Tasks that a worker can import."""

import os
import time


def process_id(part):
    time.sleep(0.02)
    return part, os.getpid()


def first_trace(survey, part):
    return survey.read_traces([part])[0]

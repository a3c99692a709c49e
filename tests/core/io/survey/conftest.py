import itertools

import numpy as np
import pytest

from velpick.core import ReadOptions, VelpickError, open_survey


@pytest.fixture
def opened(tmp_path):
    """Open a model, or plain bytes, with reading options."""
    numbers = itertools.count()

    def open_content(content, **options):
        path = tmp_path / f"survey{next(numbers)}.sgy"
        path.write_bytes(bytes(content))
        return open_survey(path, ReadOptions(**options))

    return open_content


@pytest.fixture
def refusal(opened):
    """The sentence with which a file is refused. It names the file, and has a remedy."""

    def refuse(content, **options):
        with pytest.raises(VelpickError, match=r"survey\d+\.sgy .+: .+\.$") as caught:
            opened(content, **options)
        assert "\n" not in str(caught.value)
        return str(caught.value)

    return refuse


@pytest.fixture
def holds():
    """Assert that a survey has the gathers of a clean 2D model, trace for trace."""

    def check(survey, model, first_s=0.0, step_s=0.004, scale=1.0):
        cdps, offsets = model.word("cdp"), model.word("offset")
        assert survey.locations == tuple(np.unique(cdps))
        assert not survey.is_stacked
        assert (survey.time.first, survey.time.step) == pytest.approx((first_s, step_s))
        for cdp in survey.locations:
            gather = survey.gather(cdp)
            found, wanted = np.argsort(gather.offsets), np.flatnonzero(cdps == cdp)
            wanted = wanted[np.argsort(offsets[wanted])]
            np.testing.assert_allclose(gather.offsets[found], offsets[wanted])
            np.testing.assert_allclose(gather.samples[found], scale * model.samples[wanted], 2e-6)

    return check

"""The comparison of the two engines on a dense gather."""

from support.gestures import settle, wait_until
from velpick.app.velocity.engine_comparison import EngineComparisonDialog
from velpick.core.synthetic.dense import dense_gather, dense_settings


def draw(studio):
    dialog = EngineComparisonDialog(dense_gather(2048), dense_settings(2048))
    studio.show(dialog, (1000, 520))
    settle(dialog)
    wait_until(dialog.job_strip.isHidden)
    studio.save(dialog, "log-polar")

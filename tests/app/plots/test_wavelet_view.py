import numpy as np
import pytest

from support.gestures import hover
from velpick.app.plots.wavelet_view import NamedWavelet, WaveletView
from velpick.core.deconvolution.wavelet import Wavelet, ricker_wavelet


def test_spectra_are_those_of_a_ricker_wavelet_and_of_a_delay(show):
    view = show(WaveletView(), (900, 240))
    ricker = ricker_wavelet(30, 0.002, 0.1)
    late = Wavelet(3 * ricker.samples, 0.002, ricker.zero - 5)
    view.show_wavelets([NamedWavelet(ricker, "Ricker"), NamedWavelet(late, "Late")], highest_hz=100)

    level, phase = view.amplitude_panel.curves[1], view.phase_panel.curves[1]
    assert np.interp(60, level.x, level.y) == pytest.approx(20 * np.log10(4 * np.exp(-3)), abs=0.05)
    assert np.interp(25, phase.x, phase.y) == pytest.approx(-90, abs=0.1)
    assert np.nanmax(np.abs(np.diff(phase.y))) < 10
    assert np.isnan(phase.y[-1])

    said = []
    view.pointed.connect(said.append)
    hover(view.phase_panel, 25, 0)
    assert float(said[-1].partition("Late: ")[2].rstrip("°")) == pytest.approx(-90, abs=2)

    view.show_wavelets([])
    assert not any(panel.curves for panel in view.panels)

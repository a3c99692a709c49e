"""Scores and references for the deconvolution tests and benchmark."""

import numpy as np

from velpick.core.deconvolution.design import design_deconvolution
from velpick.core.deconvolution.methods import deconvolve
from velpick.core.deconvolution.settings import DeconvolutionSettings


def correlation(found, true):
    """The mean over the traces of x·r / (‖x‖ ‖r‖)."""
    found, true = np.asarray(found, float), np.asarray(true, float)
    sizes = np.linalg.norm(found, axis=1) * np.linalg.norm(true, axis=1)
    return float(np.mean(np.sum(found * true, axis=1) / sizes))


def relative_error(found, true):
    return float(np.linalg.norm(found - true) / np.linalg.norm(true))


def run(traces, wavelet, interval_s=0.001, **settings):
    """Design on the traces themselves, and deconvolve them."""
    settings = DeconvolutionSettings(**settings)
    return deconvolve(traces, design_deconvolution(traces, interval_s, wavelet, settings), settings)


def objective(x, traces, wavelet, weight):
    return np.sum((traces - wavelet.convolve(x)) ** 2) / 2 + weight * np.abs(x).sum()


def pylops_fista(traces, wavelet, weight, iterations, method=None, watch=None):
    """PyLops' answer to ½‖y − Wx‖² + λ‖x‖₁; its ``eps`` is 2λ; the step is the longest safe."""
    from pylops.optimization.sparsity import fista
    from pylops.signalprocessing import Convolve1D

    operator = Convolve1D(traces.shape, wavelet.samples, offset=wavelet.zero, method=method)
    x, *_ = fista(
        operator,
        traces.ravel(),
        niter=iterations,
        eps=2 * weight,
        alpha=1 / np.abs(wavelet.spectrum()[1]).max() ** 2,
        tol=0,
        callback=watch and (lambda x: watch(x.reshape(traces.shape))),
    )
    return x.reshape(traces.shape)

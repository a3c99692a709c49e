"""Gives every pick its uncertainty, in the background, soon after it is made."""

from dataclasses import replace

from velpick.app.kit.runner import JobRunner
from velpick.app.session import Session
from velpick.app.velocity.analyses import Analyses
from velpick.core.jobs.progress import Progress
from velpick.core.velocity.picks import Pick, VelocityFunction


class UncertaintyMeter:
    def __init__(self, session: Session, analyses: Analyses, jobs: JobRunner) -> None:
        self._session, self._analyses, self._jobs = session, analyses, jobs
        self._measured: object = None
        analyses.ready.connect(self._measure)
        session.changed.connect(self._measure)

    def _measure(self, *unused: object) -> None:
        session, analysis = self._session, self._analyses.current
        function, settings = session.function, session.project.spectrum
        if analysis is None or analysis.spectra is None or function is self._measured:
            return
        if all(pick.uncertainty is not None for pick in function.picks):
            return

        def work(progress: Progress) -> VelocityFunction:
            from velpick.core.autopick.uncertainty import with_uncertainties

            return with_uncertainties(analysis.gather, function, settings)

        def done(measured: VelocityFunction) -> None:
            found = {_place(pick): pick.uncertainty for pick in measured.picks}
            now = session.project.picks.at(analysis.location)
            picks = (
                replace(p, uncertainty=found.get(_place(p))) if p.uncertainty is None else p
                for p in now.picks
            )
            # A pick on noise has no uncertainty to find, and must not be tried for ever.
            self._measured = annotated = VelocityFunction(tuple(picks))
            if annotated != now:
                session.annotate(analysis.location, annotated)

        self._jobs.start(f"uncertainty {analysis.location}", work, done)


def _place(pick: Pick) -> tuple[float, float, float]:
    return pick.time_s, pick.velocity, pick.eta

"""Running one fit, from its claim to its result."""

import logging
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from django.db import InterfaceError, OperationalError, transaction
from django.utils import timezone

from estimation.errors import InputError, TooFewAnswers
from estimation.estimate import estimate
from estimation.result import Estimate
from estimation.text import printable
from estimation.version import __version__
from surveyapp.results.account import take_account
from surveyapp.results.analysis import estimation_inputs, planned, require_enough
from surveyapp.results.answers import read_study
from surveyapp.results.attention import store_attention
from surveyapp.results.fit_input import input_digest
from surveyapp.results.freshness import quick_stamp
from surveyapp.results.history import remember
from surveyapp.results.leases import Lease, LeaseLost, claim
from surveyapp.results.models import Draws, Fit
from surveyapp.results.steering import steer
from surveyapp.results.thinning import thin

logger = logging.getLogger(__name__)

MAX_MESSAGE = 2000


def run_fit(fit_id: int) -> bool:
    """Run a pending fit in this process. False if it was not there for the taking."""
    lease = claim(fit_id)
    if lease is None:
        return False
    try:
        _run(lease)
        thin(lease.fit.study, lease.fit.method)
    except LeaseLost:
        logger.warning("Fit %s is no longer this worker's, so its result was dropped.", fit_id)
    except (KeyboardInterrupt, SystemExit):
        with suppress(LeaseLost):
            lease.write(status=Fit.Status.QUEUED, lease_until=None, progress=0)
        raise
    return True


def _run(lease: Lease) -> None:
    try:
        with lease.renewed():
            result = _estimate(lease)
        with transaction.atomic():
            _finish(lease, Fit.Status.DONE, result=result.as_json(), progress=1)
            remember(lease.fit)
            if result.draws is not None:
                Draws.of(lease.fit, result.draws).save(force_insert=True)
            if result.attentive is not None:
                store_attention(lease.fit, result.attentive)
    except (LeaseLost, OperationalError, InterfaceError):
        raise  # Trouble with the database says nothing of the data: the lease will run out.
    except TooFewAnswers as error:
        _finish(lease, Fit.Status.TOO_FEW, str(error))
    except InputError as error:
        _finish(lease, Fit.Status.FAILED, str(error))
    except MemoryError:
        _finish(lease, Fit.Status.FAILED, "The machine ran out of memory. Try fewer draws.")
    except Exception as error:
        logger.exception("Fit %s failed.", lease.fit.pk)
        _finish(lease, Fit.Status.FAILED, f"{type(error).__name__}: {error}")


def _estimate(lease: Lease) -> Estimate:
    study = lease.fit.study
    lease.write(
        **planned(study, lease.fit.method),
        software_version=__version__,
        wording_notes=study.wording_notes(),
    )
    before_reading = quick_stamp(study)
    answers, extent = read_study(study)
    lease.write(**asdict(extent), quick_stamp=before_reading)
    require_enough(lease.fit.method, answers)
    inputs = estimation_inputs(lease.fit, answers)
    result = estimate(*inputs, lease.report)
    lease.write(account=take_account(lease.fit, answers), input_digest=input_digest(*inputs))
    steer(lease.fit, answers)
    return result


def _finish(lease: Lease, status: str, message: str = "", **changes: Any) -> None:
    lease.write(
        status=status,
        message=printable(message[:MAX_MESSAGE]),
        lease_until=None,
        finished_at=timezone.now(),
        **changes,
    )

"""The one test of whether a plant serves its consumers. All advice must pass it."""

from ringmain_verify._result import Service, Verification
from ringmain_verify._timing import short_duration, varies
from ringmain_verify._verify import verify

__all__ = ["Service", "Verification", "short_duration", "varies", "verify"]

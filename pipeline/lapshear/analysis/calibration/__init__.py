"""Cohesive laws fitted to a campaign's coupons, and what they predict."""

from lapshear.analysis.calibration.campaign_laws import Calibration, Progress, calibrate

__all__ = ["Calibration", "Progress", "calibrate"]

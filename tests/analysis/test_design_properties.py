"""What must hold for any design job, over kinds of joint, unlike sheets and steps of evidence."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.design_trials import NINE_IN_TEN, STEPS, random_job, size, verify

# Each step of evidence meets other jobs.
JOBS = [pytest.param(STEPS[seed % len(STEPS)], seed) for seed in range(200, 218)]


def resistance(job, joint, analysis):
    return verify(replace(job, load=1.0), joint, analysis).design_resistance_N


@pytest.mark.parametrize(("step", "seed"), JOBS)
def test_a_recommended_size_holds_and_passes_and_a_shorter_one_fails(step, seed):
    job = random_job(seed)
    joint, analysis = step(job)
    found = size(job, joint, analysis)
    overlap = found.required_overlap_mm or found.at_overlap_mm
    sized = joint.changed(overlap=overlap, width=found.required_width_mm or joint.width)
    assert NINE_IN_TEN * job.true_force(overlap, sized.width) > job.load

    checked = verify(job, sized, analysis)
    assert checked.passes and checked.design_resistance_N == found.design_resistance_N
    if not any("shorter ones are not proposed" in one for one in found.warnings):
        assert not verify(job, sized.changed(overlap=0.9 * overlap), analysis).passes


def nudged(joint, share):
    """The joint with each of its numbers changed in turn."""
    for name, value in joint.dimensions.items():
        yield name, joint.changed(**{name: share * value})
    for role in ("adhesive", "adherend", "adherend_2"):
        material = getattr(joint, role)
        for name in material.given if material else ():
            changed = replace(material, **{name: share * getattr(material, name)})
            yield f"{role} {name}", joint.changed(**{role: changed})


@pytest.mark.parametrize(("step", "seed"), JOBS[:12])
def test_one_per_cent_of_an_input_moves_the_resistance_by_a_few_at_most(step, seed):
    job = random_job(seed)
    joint, analysis = step(job)
    before = resistance(job, joint, analysis)
    for name, other in nudged(joint, 1.01 if seed % 2 else 0.99):
        if analysis is None or not name.startswith("adhesive"):  # a campaign has its own
            assert abs(np.log(resistance(job, other, analysis) / before)) < 0.04, name

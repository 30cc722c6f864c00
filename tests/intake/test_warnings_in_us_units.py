"""A warning that states a force or an area converts it, and leaves names and remedies alone."""

from lab_files import HEAD, rows
from lapshear.wording import Units

US = Units("us")
LBF = 4.4482216152605


def with_code(problems, code):
    (problem,) = (problem for problem in problems if problem.finding.code == code)
    assert problem.severity == "warning"
    return problem


def test_a_typed_force_that_differs_from_its_curve(campaign, write):
    write("10 mm.csv", HEAD + rows(peak=4000))
    read = campaign(f"overlap,width,force,curve\n12.5,25,{500 * LBF},10 mm.csv\n")
    problem = with_code(read.problems, "typed-force-differs")
    assert "2224.11 N, which is used, differs from the peak of 4000 N in" in problem.message
    assert "500 lbf, which is used, differs from the peak of 899 lbf in 10 mm" in problem.text(US)


def test_a_stated_peak_that_differs_from_its_curve(export):
    (curve,) = export("Maximum force,4321,N\n" + HEAD + rows(peak=4000))
    problem = with_code(curve.problems, "stated-peak-differs")
    assert "of 4321 N differs from the curve's 4000 N" in problem.message
    assert "of 971 lbf differs from the curve's 899 lbf" in problem.text(US)


def test_a_stated_area(export):
    (curve,) = export("Area,645.16,mm²\nTime (s),Shear stress (MPa)\n" + rows("{t},{s:.6f}"))
    problem = with_code(curve.problems, "stress-times-stated-area")
    assert problem.message.endswith("the stated 645.16 mm²")
    assert problem.text(US).endswith("the stated 1 in². Export it in N to be sure.")


def test_a_force_that_reverses(export):
    forces = [*range(0, 4001, 100), -3000, 0]
    (curve,) = export("Time (s),Force (N)\n" + "".join(f"{t},{f}\n" for t, f in enumerate(forces)))
    problem = with_code(curve.problems, "force-reverses")
    assert problem.message == "the force also reaches 3000 N in the other direction"
    assert "reaches 674 lbf in" in problem.text(US)

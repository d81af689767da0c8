"""Choosing a back end by name. Each is imported only when it is used."""

from importlib import import_module
from importlib.util import find_spec

from ikspark.conic.program import Program, ShouldStop, Solver
from ikspark.errors import BackendError, suggestion

# Our name: (the solver's module, CVXPY's name). These can all do semidefinite programs.
_THROUGH_CVXPY = {
    "mosek": ("mosek", "MOSEK"),
    "scs": ("scs", "SCS"),
    "cvxopt": ("cvxopt", "CVXOPT"),
    "copt": ("coptpy", "COPT"),
    "sdpa": ("sdpap", "SDPA"),
    "cvxpy-clarabel": ("clarabel", "CLARABEL"),
}


def installed_backends() -> list[str]:
    """List the names of the back ends that can be used here."""
    if find_spec("cvxpy") is None:
        return ["clarabel"]
    return [
        "clarabel",
        *(name for name, (module, _) in _THROUGH_CVXPY.items() if find_spec(module)),
    ]


def require_backend(name: str) -> None:
    """Import a back end before a solve's clock starts, or raise BackendError."""
    if name == "clarabel":
        import_module("ikspark.conic.clarabel_backend")
        return
    if name not in _THROUGH_CVXPY:
        hint = suggestion(name, ["clarabel", *_THROUGH_CVXPY])
        raise BackendError(f"There is no back end '{name}'. {hint}")
    if name not in installed_backends():
        needs = "the extra 'mosek'" if name == "mosek" else "that solver's package"
        raise BackendError(f"The back end '{name}' is not installed: it needs {needs}.")


def open_solver(name: str, program: Program, should_stop: ShouldStop = lambda: False) -> Solver:
    """Set up the back end of that name for a program."""
    if name == "clarabel":
        from ikspark.conic.clarabel_backend import ClarabelSolver

        return ClarabelSolver(program, should_stop)
    require_backend(name)
    from ikspark.conic.cvxpy_backend import CvxpySolver

    return CvxpySolver(program, _THROUGH_CVXPY[name][1])

"""Turns a Jet or a FitModel that jetset saved into a file for jetscript's load_model.

Run it with the Python that has jetset. Opening a pickle runs code in it, so export only files that you trust.
Parameters carry over unchanged; spectra differ where the physics does (see docs/physics.md).
"""

import argparse
import contextlib
import inspect
import io
import json
import math
import numbers
import os
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

Json = dict[str, Any]

LAWS = ("pl", "plc", "superexp", "bkn", "lp", "lppl", "lpep")
PROCESSES = ("Sync", "SSC", "Disk", "DT", "Star", "EC_Disk", "EC_BLR", "EC_DT", "EC_CMB", "EC_Star")
COLLISIONS = ("PP_gamma", "Bremss_ep", "PP_neutrino_tot", "PP_neutrino_mu", "PP_neutrino_e")
PLACES = {"Jet": "cosmological", "GalacticBeamed": "galactic_beamed", "GalacticUnbeamed": "galactic_unbeamed"}
HIGHEST_PROTON = 1e11
EBL_NAMES = ("Franceschini_2008", "Franceschini_2017", "Finke_2010", "Dominguez_2010_v2011", "Dominguez_2023")
POLYNOMIALS = ("LogLinear", "LogParabolaEp", "LogCubic", "LogParabolaPL")
TEMPLATES = {"HostGalaxyTemplateLogLog": "host_galaxy", "BigBlueBumpTemplateLogLog": "BBB"}
GRID_HINTS = ("IC_nu_size", "gamma_grid_size", "nu_seed_size")
# By numpy's names.
OPERATORS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "power": "**"}
COMPARISONS = {"less": "<", "less_equal": "<=", "greater": ">", "greater_equal": ">="}
SAME_NAMES = ["sqrt", "exp", "log10", "sin", "cos", "tan", "sinh", "cosh", "tanh", "floor", "ceil", "radians", "degrees"]
FUNCTIONS = {name: name for name in SAME_NAMES} | {
    "log": "ln",
    "absolute": "abs",
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
    "deg2rad": "radians",
    "rad2deg": "degrees",
    "minimum": "min",
    "maximum": "max",
}


class Refused(Exception):
    """The model has something that jetscript lacks."""


def note(message: str) -> None:
    print(f"note: {message}", file=sys.stderr)


def operator(ufunc: Any, reflected: bool = False) -> Callable[..., Any]:
    return lambda *operands: ufunc(*(operands[::-1] if reflected else operands))


class Traced:
    """A number that remembers its formula. Passing these through a Python function gives its expression.

    A pickled function has no source to translate, and this way its constants and helpers are resolved too.
    """

    def __init__(self, text: str, number: Any, compound: bool = False, in_degrees: bool = False) -> None:
        self.text, self.number, self.compound, self.in_degrees = text, number, compound, in_degrees

    @staticmethod
    def of(operand: Any) -> "Traced":
        if isinstance(operand, Traced):
            return operand
        if isinstance(operand, np.ndarray) and type(operand) is np.ndarray and operand.ndim == 0:
            operand = operand.item()
        if not isinstance(operand, numbers.Real) or not math.isfinite(operand):
            raise TypeError(f"it uses a {type(operand).__name__} that is not a finite number")
        return Traced(repr(float(operand)).removesuffix(".0"), float(operand), compound=float(operand) < 0)

    @property
    def value(self) -> "Traced":
        """What astropy's Quantity.value gives: the number without its unit."""
        return Traced(self.text, self.number, self.compound)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> "Traced":
        name, operands = ufunc.__name__, [Traced.of(operand) for operand in inputs]
        first, last = operands[0], operands[-1]
        # jetset hands angles over with their unit, whereas jetscript's functions take radians.
        if name in ("sin", "cos", "tan") and first.in_degrees:
            return Traced.of(ufunc(np.radians(first)))
        number = ufunc(*(operand.number for operand in operands))
        texts = [f"({operand.text})" if operand.compound else operand.text for operand in operands]
        if name in FUNCTIONS:
            return Traced(f"{FUNCTIONS[name]}({', '.join(operand.text for operand in operands)})", number)
        if name == "negative":
            return Traced(f"-{texts[0]}", number, True, first.in_degrees)
        if name not in OPERATORS | COMPARISONS:
            raise TypeError(f"jetscript's expressions have no {name}")
        angle = first.in_degrees and not last.in_degrees if name == "divide" else first.in_degrees or last.in_degrees
        return Traced(f" {(OPERATORS | COMPARISONS)[name]} ".join(texts), number, True, angle)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> "Traced":
        if function is not np.where:
            raise TypeError(f"jetscript's expressions have no {function.__name__}")
        operands = [Traced.of(operand) for operand in args]
        return Traced(f"where({', '.join(o.text for o in operands)})", np.where(*(o.number for o in operands)))

    def __bool__(self) -> bool:
        raise TypeError("it branches on a value")

    def __float__(self) -> float:
        raise TypeError("it calls a function that is not numpy's")

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"it uses .{name}")

    __add__, __radd__ = operator(np.add), operator(np.add, True)
    __sub__, __rsub__ = operator(np.subtract), operator(np.subtract, True)
    __mul__, __rmul__ = operator(np.multiply), operator(np.multiply, True)
    __truediv__, __rtruediv__ = operator(np.divide), operator(np.divide, True)
    __pow__, __rpow__ = operator(np.power), operator(np.power, True)
    __lt__, __le__ = operator(np.less), operator(np.less_equal)
    __gt__, __ge__ = operator(np.greater), operator(np.greater_equal)
    __neg__, __abs__ = operator(np.negative), operator(np.absolute)


def expression(what: str, formula: Any, operands: dict[str, Traced], expected: Any = None) -> str:
    """The text of a Python function or expression, checked against what jetset computes."""
    try:
        result = Traced.of(eval(formula, {"np": np}, operands) if isinstance(formula, str) else formula(**operands))
        if expected is not None and not np.allclose(result.number, expected, rtol=1e-9, atol=0):
            raise ValueError("without astropy's units it gives another value")
    except Exception as error:  # the user's own code may raise anything
        raise Refused(
            f"{what} cannot be written as an expression: {error}. "
            "Use only arithmetic, numpy's elementary functions and np.where in it, and save the model again"
        ) from error
    return result.text


def end(bound: Any) -> float | None:
    return float(bound) if bound is not None and math.isfinite(bound) else None


def overlap(first: list[Any], second: list[Any]) -> list[float | None]:
    lows, highs = ([bound for bound in map(end, pair) if bound is not None] for pair in zip(first, second))
    return [max(lows, default=None), min(highs, default=None)]


def declaration(parameter: Any) -> Json:
    return {
        "name": parameter.name,
        "par_type": parameter.par_type or "user_defined",
        "units": str(parameter.units or ""),
        "default": float(parameter.val),
        "bounds": [end(parameter.val_min), end(parameter.val_max)],
        "log": bool(parameter.islog),
        "frozen": bool(parameter.frozen),
    }


def rule(parameter: Any, owner: Any, members: list[Any]) -> Json | None:
    label = f"{owner.name}.{parameter.name}"
    # An EBL made with applied_model holds the very parameter of that jet.
    is_borrowed = type(parameter).__name__ == "JetParameter" and type(owner).__name__ not in PLACES
    if parameter._linked or is_borrowed:
        master = (parameter._model if is_borrowed else parameter._linked_root_model).name
        if master != owner.name and any(member.name == master for member in members):
            return {"masters": [[master, parameter.name]]}
        note(f"{label} follows {master}, which is not in the file, so it keeps its plain value")
    elif parameter._is_dependent:
        masters = [owner.parameters.get_par_by_name(name) for name in parameter._master_par_list]
        if type(owner).__name__ in POLYNOMIALS and any(p.islog for p in (parameter, *masters)):
            raise Refused(f"{label} has a formula in logarithmic parameters, which jetscript's polynomials hold as plain")
        operands = {m.name: Traced(m.name, float(m.val_lin), in_degrees=str(m.units) == "deg") for m in masters}
        present = float(parameter._eval_par_func())
        expected = 10**present if parameter.islog else present
        text = expression(f"the formula of {label}", parameter._depending_par_expr, operands, expected)
        if not math.isclose(present, parameter.val):
            note(f"{label} is {present:g} by its formula, which jetset had not yet applied: it held {parameter.val:g}")
        return {"masters": [[owner.name, master.name] for master in masters], "expression": text}
    return None


def saved_parameter(parameter: Any, owner: Any, members: list[Any], widest: list[Any]) -> Json:
    bounds = overlap([parameter.val_min, parameter.val_max], widest)
    if overlap([parameter.val, parameter.val], bounds) != [parameter.val] * 2:
        raise Refused(f"{owner.name}.{parameter.name} = {parameter.val:g} is outside jetscript's bounds, {bounds}")
    saved: Json = {
        "name": parameter.name,
        "val": float(parameter.val),
        "bounds": bounds,
        "fit_range": overlap(parameter.fit_range, bounds),
        "frozen": bool(parameter.frozen),
    }
    if end(parameter.best_fit_val) is not None and end(parameter.val_start) is not None:
        saved["fitted"] = {key: end(getattr(parameter, key)) for key in ("val_start", "best_fit_val", "best_fit_err")}
    if follows := rule(parameter, owner, members):
        saved["follows"] = follows
    return saved


def cosmology(cosmo: Any) -> Json:
    universe = cosmo._c
    if universe is None:
        return {"DL_cm": float(cosmo.get_DL_cm())}
    if type(universe).__name__ != "FlatLambdaCDM":
        raise Refused(f"the cosmology is {type(universe).__name__}; jetscript has FlatLambdaCDM or a fixed distance")
    masses = [0.0] * 3 if universe.m_nu is None else universe.m_nu.to_value("eV").tolist()
    values = {"H0": universe.H0.value, "Om0": universe.Om0, "Tcmb0": universe.Tcmb0.value, "Neff": universe.Neff}
    return {"flat": {name: float(value) for name, value in values.items()} | {"m_nu": masses}}


def emitters(jet: Any) -> Json:
    electrons = jet.emitters_distribution
    function = getattr(electrons, "distr_func", None)
    function = getattr(function, "py_func", function)  # from under numba's wrapper
    # A user's own distribution may carry the name of a built-in one.
    is_built_in = function is None or function.__module__ == "jetset.jet_emitters_factory"
    law = electrons.name.replace("super_exp", "superexp")
    if is_built_in and law in LAWS:
        return {"law": law}
    if is_built_in:
        raise Refused(f"{jet.name} has the built-in shape {electrons.name!r}; jetscript has {', '.join(LAWS)}")
    own = [p for p in electrons.parameters.par_array if p.name not in ("gmin", "gmax", "N")]
    own = [jet.parameters.get_par_by_name(p.name) for p in own]
    custom = {"name": electrons.name, "normalize": bool(jet.Norm_distr), "parameters": list(map(declaration, own))}
    if getattr(electrons, "_array_gamma", None) is not None:
        # jetset interpolates across zeros.
        gamma, density = (array[electrons._array_n_gamma > 0] for array in (electrons._array_gamma, electrons._array_n_gamma))
        return {"custom": custom | {"array": {"gamma": gamma.tolist(), "n_gamma": density.tolist()}}}
    values = {p.name: float(p.val_lin) for p in own} | {"gamma": float(jet.parameters.gmin.val_lin)}
    arguments = list(inspect.signature(function).parameters) if function else []
    if others := [name for name in arguments if name not in values]:
        raise Refused(f"the electrons of {jet.name} use {others[0]} in their shape; give it a parameter of its own")
    operands = {name: Traced(name, values[name]) for name in arguments}
    return {"custom": custom | {"expression": expression(f"the electron distribution of {jet.name}", function, operands)}}


def jet_kind(jet: Any) -> tuple[Json, dict[str, list[Any]]]:
    """The kind, and jetscript's bounds on each built-in parameter that it has."""
    from jetset import jet_model

    place = PLACES[type(jet).__name__]
    emitters_type = jet.emitters_distribution.emitters_type
    has_protons = emitters_type == "protons"
    known = PROCESSES + (COLLISIONS if has_protons else ())
    components = {c.name: c for c in jet._spectral_components_list if c.name != "Sum"}
    if lacking := [name for name, c in components.items() if name not in known and c.state != "off"]:
        raise Refused(f"{jet.name} has the component {lacking[0]}, which jetscript has only for protons, if at all")
    needed = ("Sync", "SSC", *(COLLISIONS if has_protons else ()))
    states = dict.fromkeys(needed, "off") | {name: c.state for name, c in components.items() if name in known}
    disk = jet.parameters.get_par_by_name("disk_type")
    setup = {
        "emitters": emitters(jet),
        "log_values": bool(jet.parameters.gmin.islog),
        "beaming_expr": jet._beaming_expr,
        "cosmo": cosmology(jet.cosmo) if place == "cosmological" else {"DL_cm": float(jet.parameters.DL_cm.val)},
        "spectral_components": [{"name": name, "state": state, "hidden": False} for name, state in states.items()],
        "disk_type": disk.val if disk else "BB",
        "geometry": jet.geometry,
        "place": place,
    }
    if "law" in setup["emitters"] and not jet.Norm_distr:
        setup["unnormalised_law"] = True
    if has_protons:
        setup |= {"supply": "colliding", "T_esc_e_second": end(getattr(jet, "T_esc_e_second", None))}
    if has_protons or jet.geometry != "spherical":
        note(f"{jet.name}: protons and shells will differ from jetset's; see docs/hadrons.md")
    pristine = getattr(jet_model, type(jet).__name__)(
        emitters_distribution=setup["emitters"].get("law", "pl"),
        emitters_distribution_log_values=setup["log_values"],
        emitters_type=emitters_type,
        geometry=jet.geometry,
        **({} if place == "galactic_unbeamed" else {"beaming_expr": setup["beaming_expr"]}),
    )
    if external := [name for name in states if name not in needed]:
        pristine.add_EC_component(external, disk_type=setup["disk_type"])
        if any(name.startswith("EC_") for name in external):
            note(f"{jet.name}: external Compton will differ from jetset's, as jetscript keeps the seed photons' angles")
    absent = {"p"} if "custom" in setup["emitters"] else set()
    if place != "cosmological":
        absent.add("z_cosm")
    if place == "galactic_unbeamed":
        absent |= {"beam_obj"} if disk else {"beam_obj", "R_H"}
    widest = {p.name: [p.val_min, p.val_max] for p in pristine.parameters.par_array if p.name not in absent}
    if has_protons:
        widest["gmax"][1] = math.log10(HIGHEST_PROTON) if setup["log_values"] else HIGHEST_PROTON
    if "h_sh" in widest:
        widest["h_sh"][0] = 1e-6
    return {"jet": setup}, widest


def ebl_kind(ebl: Any) -> Json:
    # By content, as a component can be renamed. Its present name is the likeliest.
    for name in sorted(EBL_NAMES, key=lambda name: name != ebl.name):
        if np.array_equal(type(ebl).from_name(name).z_values, ebl.z_values, equal_nan=True):
            return {"ebl": {"name": name}}
    redshifts, depths = np.asarray(ebl.x_values, float), np.asarray(ebl.z_values, float)
    if redshifts[0] > 0:
        redshifts, depths = np.append(0, redshifts), np.vstack([0 * depths[0], depths])
    ln_nu = np.asarray(ebl.y_values, float) * math.log(10)
    return {"ebl": {"table": {"z": redshifts.tolist(), "ln_nu": ln_nu.tolist(), "tau": depths.ravel().tolist()}}}


def grid(model: Any) -> Json:
    low, high = getattr(model, "nu_min", None) or 1e6, getattr(model, "nu_max", None) or 1e30
    return {"nu_min": float(low), "nu_max": float(high), "nu_size": int(model.nu_size)}


def component(model: Any, members: list[Any]) -> Json:
    kind_name = type(model).__name__
    parameters = [p for p in model.parameters.par_array if p.name != "disk_type"]
    saved: Json = {"name": model.name, "grid": grid(model)}
    widest: dict[str, list[Any]] = {}
    own = []
    if kind_name in PLACES:
        saved["kind"], widest = jet_kind(model)
        saved["grid_hints"] = {name: int(getattr(model, name)) for name in GRID_HINTS}
        own = [p["name"] for p in saved["kind"]["jet"]["emitters"].get("custom", {}).get("parameters", [])]
        # jetset keeps the parameters of a component that was deleted.
        parameters = [p for p in parameters if p.name in (*widest, *own) or p.par_type == "user_defined"]
    elif kind_name == "EBLAbsorptionTemplate":
        saved["kind"] = ebl_kind(model)
    elif kind_name in TEMPLATES:
        saved["kind"] = {"template": {"shape": {"name": TEMPLATES[kind_name]}, "z": float(model.z)}}
    elif kind_name in POLYNOMIALS:
        saved["kind"] = {"polynomial": kind_name}
    else:
        raise Refused(f"{model.name} is a {kind_name}, which jetscript lacks")
    saved["user_parameters"] = [declaration(p) for p in parameters if p.par_type == "user_defined" and p.name not in own]
    saved["parameters"] = [saved_parameter(p, model, members, widest.get(p.name, [None, None])) for p in parameters]
    return saved


def composite(model: Any) -> Json:
    members = model.components.components_list
    parts = [component(member, members) for member in members]
    text = model.composite_expr
    if text is not None:
        text = expression("composite_expr", text, {member.name: Traced(member.name, 1.0) for member in members})
    elif any("ebl" in part["kind"] for part in parts):
        note("there is no composite_expr: jetset adds the EBL to the sum, whereas jetscript multiplies by it")
    kind = {"composite": {"composite_expr": text, "cosmo": cosmology(model.cosmo)}}
    return {"name": model.name, "kind": kind, "grid": grid(model), "components": parts}


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Keeps jetset's chatter from the terminal, and its work folders from the user's."""
    home = Path.cwd()
    with tempfile.TemporaryDirectory() as scratch, contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        os.chdir(scratch)
        try:
            yield
        finally:
            os.chdir(home)


def export(pickled: bytes) -> Json:
    with quietly():
        try:
            import dill
            from jetset.base_model import Model
            from jetset.model_manager import FitModel
        except ImportError as error:
            raise Refused(f"{error}; run this with the Python that has jetset") from error
        try:
            model = dill.loads(pickled)
            if isinstance(model, FitModel):
                model = FitModel._build_model(model)
        except Exception as error:  # unpickling may raise anything
            raise Refused(f"jetset cannot load it ({error}); give a file that save_model wrote") from error
        if not isinstance(model, Model):
            raise Refused(f"it holds a {type(model).__name__}; save the Jet or the FitModel itself, with save_model")
        content = composite(model) if isinstance(model, FitModel) else component(model, [model])
    return {"format": "jetscript-model", "version": 2, "content": content}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pickle", type=Path, help="what jetset's save_model wrote")
    parser.add_argument("json", type=Path, help="the file to write")
    options = parser.parse_args()
    draft = options.json.with_name(f".{options.json.name}.{os.getpid()}")
    try:
        if options.json.exists() and options.json.samefile(options.pickle):
            raise Refused("the output would replace it; choose another name")
        draft.write_text(json.dumps(export(options.pickle.read_bytes()), indent=2, allow_nan=False) + "\n")
        draft.replace(options.json)
    except (Refused, OSError, ValueError) as error:
        draft.unlink(missing_ok=True)
        sys.exit(f"error: {options.pickle} was not exported: {error}")


if __name__ == "__main__":
    main()

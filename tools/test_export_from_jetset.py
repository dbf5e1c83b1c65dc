"""Exports real jetset pickles and compares what jetscript loads with the originals. Needs jetset, so not run in CI.

    JETSCRIPT=target/release/jetscript python -m pytest tools/test_export_from_jetset.py

With WRITE_FIXTURE=1 it also rewrites tests/fixtures/exported_from_jetset.json.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from astropy.cosmology import FlatLambdaCDM, LambdaCDM
from export_from_jetset import Refused, export
from jetset.cosmo_tools import Cosmo
from jetset.jet_emitters import EmittersArrayDistribution, EmittersDistribution
from jetset.jet_model import GalacticBeamed, GalacticUnbeamed, Jet
from jetset.loglog_poly_model import LogCubic, LogLinear, LogParabolaEp, LogParabolaPL
from jetset.model_manager import FitModel
from jetset.template_2Dmodel import EBLAbsorptionTemplate
from jetset.template_model import SpectralTemplateLogLog

TOOLS = Path(__file__).resolve().parent
JETSCRIPT = Path(os.environ.get("JETSCRIPT", TOOLS.parent / "target/release/jetscript")).resolve()
# Where the two codes have the same physics: thin synchrotron emission, and SSC up to jetset's 6% more seed photons.
THIN, THOMSON = np.geomspace(1e12, 1e14, 5), np.geomspace(1e20, 1e22, 5)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def exported(model):
    model.save_model("model.pkl")
    Path("model.json").write_text(json.dumps(export(Path("model.pkl").read_bytes())))


def ask(question, first=""):
    code = f"m = Model.load_model('model.json')\n{first}\nprint(to_json({question}))"
    done = subprocess.run([JETSCRIPT, "-e", code], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def assert_same_parameters(model, path="m"):
    theirs = [p for p in model.parameters.par_array if p.name != "disk_type"]
    rows = ask("rows", f"rows = []\nfor p in {path}.parameters {{ rows.push([p.name, p.val, p.frozen, p.linked, p.fit_range]) }}")
    ours = {name: rest for name, *rest in rows}
    assert set(ours) == {p.name for p in theirs}
    for p in theirs:
        value, frozen, linked, fit_range = ours[p.name]
        assert (value, frozen, linked) == (pytest.approx(p.val, rel=1e-12, abs=0), p.frozen, p.immutable), p.name
        assert all(wanted is None or wanted == found for wanted, found in zip(p.fit_range, fit_range)), p.name


def assert_same_spectrum(model, nu, tolerance, path="m", first=""):
    model.eval()  # jetset's first evaluation after a change of redshift is stale
    wanted = model.eval(nu=nu, get_model=True)
    assert wanted.min() > 1e-28
    np.testing.assert_allclose(ask(f"{path}.eval(nu={nu.tolist()}, get_model=True)", first), wanted, rtol=tolerance)


def assert_same_jet(jet):
    exported(jet)
    assert_same_parameters(jet)
    assert_same_spectrum(jet, THIN, 0.02)


@pytest.mark.parametrize("law", ["pl", "plc", "superexp", "bkn", "lp", "lppl", "lpep"])
@pytest.mark.parametrize("logs", [False, True])
def test_built_in_electrons(law, logs):
    jet = Jet(electron_distribution=law, electron_distribution_log_values=logs)
    jet.parameters.B.val, jet.parameters.B.fit_range, jet.parameters.N.frozen = 0.3, [0.01, 2], True
    jet.parameters.gmax.val, jet.parameters.N.val = 5 if logs else 1e5, 1
    assert_same_jet(jet)


def test_self_compton_and_states():
    jet = Jet(beaming_expr="bulk_theta")
    jet.spectral_components.Sync.state = "on"
    exported(jet)
    assert_same_spectrum(jet, THOMSON, 0.08)
    assert ask("m.spectral_components.Sync.state") == "on"


@pytest.mark.parametrize("cosmo", [{"astropy_cosmo": FlatLambdaCDM(H0=60, Om0=0.4)}, {"DL_cm": 1e27}, {}])
def test_cosmology(cosmo):
    jet = Jet(cosmo=Cosmo(**cosmo))
    assert_same_jet(jet)
    assert ask("m.get_DL_cm()") == pytest.approx(jet.get_DL_cm(), rel=1e-5)


@pytest.mark.parametrize("disk", ["BB", "MultiBB", "Mono"])
def test_external_fields(disk):
    jet = Jet(beaming_expr="bulk_theta")
    jet.add_EC_component(["EC_Disk", "EC_BLR", "EC_DT", "EC_CMB", "EC_Star"], disk_type=disk)
    jet.set_EC_dependencies()
    jet.make_conical_jet(theta_open=3)
    jet.parameters.L_Disk.val, jet.parameters.T_DT.val = 3e45, 800
    exported(jet)
    assert_same_parameters(jet)
    assert ask("m.disk_type") == disk
    assert set(ask("m.sed_table().colnames")) == {"nu", *jet.get_spectral_component_names_list()}
    if disk != "Mono":  # jetset's Mono disk is not normalised
        assert_same_spectrum(jet, np.geomspace(2e13, 2e15, 5), 0.03)
    jet.parameters.L_Disk.val, jet.parameters.theta_open.val = 1e46, 5
    found = ask("[m.parameters.R_BLR_out.val, m.parameters.R.val]", "m.set_par('L_Disk', 1e46); m.set_par('theta_open', 5)")
    assert found == pytest.approx([jet.parameters.R_BLR_out.val, jet.parameters.R.val])


def test_a_formula_that_jetset_has_not_applied(capsys):
    jet = Jet()
    jet.add_EC_component(["EC_DT"])
    jet.set_EC_dependencies()
    exported(jet)
    assert "R_DT is 6.32456e+18 by its formula" in capsys.readouterr().err
    assert ask("m.parameters.R_DT.val") == pytest.approx(2e19 * 0.1**0.5)


def test_deleted_field():
    jet = Jet()
    jet.add_EC_component(["EC_BLR", "EC_DT"])
    jet.del_EC_component("EC_BLR")
    jet.parameters.T_DT.val = 1000  # keeps the torus's Wien tail, which jetset interpolates, out of the comparison
    assert_same_jet(jet)


def test_formulas_as_functions_and_with_angles():
    def field(B0, R_H):
        falloff = (R_H / 1e16) ** -1
        return B0 * falloff

    jet = Jet(beaming_expr="bulk_theta")
    jet.add_user_par("B0", val=2, units="G", val_min=0)
    jet.make_dependent_par("B", ["B0", "R_H"], field)
    jet.make_dependent_par("BulkFactor", ["theta"], "1 / np.sin(2 * theta)")
    jet.parameters.theta.val, jet.parameters.B0.val = 2, 3
    assert_same_jet(jet)
    found = ask("[m.parameters.B.val, m.parameters.BulkFactor.val]", "m.set_par('B0', 5); m.set_par('theta', 3)")
    assert found == pytest.approx([0.5, 1 / np.sin(np.radians(6))])


def own_electrons(function, name="own", normalize=True):
    electrons = EmittersDistribution(name, spectral_type="plc", normalize=normalize)
    electrons.add_par("s", par_type="LE_spectral_slope", val=2.3, vmin=-10, vmax=10, unit="")
    electrons.add_par("knee", par_type="turn-over-energy", val=1e4, vmin=1, vmax=1e9, unit="lorentz-factor")
    electrons.set_distr_func(function)
    return Jet(emitters_distribution=electrons)


@pytest.mark.parametrize("name, normalize", [("own", True), ("plc", False)])
def test_own_electrons(name, normalize):
    def shape(gamma, s, knee):
        return np.where(gamma < knee, 1.0, knee / gamma) * gamma**-s * np.exp(-gamma / 1e5)

    jet = own_electrons(shape, name, normalize)
    jet.parameters.s.val = 2.1
    assert_same_jet(jet)


def test_electrons_from_an_array():
    gamma = np.geomspace(10, 1e5, 301)
    jet = Jet(emitters_distribution=EmittersArrayDistribution("table", gamma_array=gamma, n_gamma_array=gamma**-2.2))
    jet.parameters.N.val = 40
    assert_same_jet(jet)


@pytest.mark.parametrize("polynomial", [LogLinear, LogParabolaEp, LogCubic, LogParabolaPL])
def test_polynomials(polynomial):
    model = FitModel(loglog_poly=polynomial(), name="shape")
    exported(model)
    assert_same_spectrum(model, np.geomspace(1e13, 1e15, 5), 1e-6)


@pytest.mark.parametrize("name", ["Franceschini_2017", "Finke_2010", "Dominguez_2010_v2011", "Dominguez_2023", "own"])
def test_ebl(name):
    if name == "own":
        depths = np.outer([0.1, 0.2, 0.4], np.linspace(1, 9, 41))
        ebl = EBLAbsorptionTemplate(np.array([0.1, 0.2, 0.4]), np.linspace(24, 28, 41), depths, z=0.15)
    else:
        ebl = EBLAbsorptionTemplate.from_name(name, z=0.15)
    ebl.name = "renamed"
    exported(ebl)
    assert_same_parameters(ebl)
    assert_same_spectrum(ebl, np.geomspace(1e25, 1e26, 4), 0.02)


def test_ebl_that_shares_the_redshift_of_a_jet():
    model = FitModel(jet=Jet(name="core"))
    model.add_component(EBLAbsorptionTemplate.from_name("Finke_2010", applied_model=model.core, z=None))
    model.composite_expr = "core * Finke_2010"
    exported(model)
    assert ask("m.get('Finke_2010', 'z_cosm')", "m.set_par('core', 'z_cosm', 0.3)") == 0.3


def test_composite_through_the_command_line():
    flare, steady = Jet(name="flare", electron_distribution="lppl"), Jet(name="steady", beaming_expr="bulk_theta")
    steady.add_EC_component(["EC_BLR", "EC_DT"])
    steady.set_EC_dependencies()
    steady.parameters.L_Disk.val, steady.parameters.T_DT.val = 2e45, 1000
    model = FitModel(jet=flare, name="two-zones")
    model.add_component(steady)
    model.add_component(EBLAbsorptionTemplate.from_name("Franceschini_2008"))
    for name, peak in (("host_galaxy", "nuFnu_p_host"), ("BBB", "nuFnu_p_BBB")):
        model.add_component(SpectralTemplateLogLog.template_factory(name, flare.cosmo, z=0.2))
        model.set_par(name, peak, -11.5)
    model.link_par("z_cosm", from_model=["steady", "Franceschini_2008"], to_model="flare")
    model.composite_expr = "(flare + steady + host_galaxy + BBB) * Franceschini_2008"
    model.set_par("flare", "z_cosm", 0.2)
    flare.parameters.B.val, flare.parameters.B.fit_range, flare.parameters.R.frozen = 0.05, [0.01, 1], True
    model.save_model("model.pkl")
    subprocess.run([sys.executable, TOOLS / "export_from_jetset.py", "model.pkl", "model.json"], check=True)
    for member in model.components.components_list:
        assert_same_parameters(member, f"m.{member.name}")
    assert_same_spectrum(model, np.geomspace(1e12, 2e15, 9), 0.02)
    assert_same_spectrum(model.Franceschini_2008, np.geomspace(1e25, 1e26, 4), 0.02, "m.Franceschini_2008")
    model.set_par("flare", "z_cosm", 0.4)
    assert_same_spectrum(model, THIN, 0.02, first="m.set_par('flare', 'z_cosm', 0.4)")
    if os.environ.get("WRITE_FIXTURE"):
        shutil.copy("model.json", TOOLS.parent / "tests/fixtures/exported_from_jetset.json")


def masked(gamma, s, knee):
    shape = gamma**-s
    shape[gamma > knee] = 0
    return shape


def branching_jet():
    jet = Jet()
    jet.make_dependent_par("gmin", ["p"], lambda p: 10 if p > 2 else 2)
    return jet


@pytest.mark.parametrize(
    "build, words",
    [
        (lambda: Jet(cosmo=Cosmo(astropy_cosmo=LambdaCDM(H0=70, Om0=0.3, Ode0=0.6))), "is LambdaCDM"),
        (lambda: own_electrons(masked), "electron distribution of jet_leptonic cannot be written"),
        (branching_jet, "jet_leptonic.gmin cannot be written as an expression: it branches"),
    ],
)
def test_refusals(build, words):
    model = build()
    with pytest.raises(Refused, match=words):
        exported(model)


def test_protons_keep_their_parameters_and_roughly_their_gamma_rays():
    jet = Jet(emitters_type="protons", T_esc_e_second=5e4)
    jet.set_par("NH_pp", val=1e4)
    jet.parameters.gmax.fit_range = [1e3, 1e9]
    exported(jet)
    assert_same_parameters(jet)
    assert ask("m.T_esc_e_second") == 5e4
    assert_same_spectrum(jet, np.geomspace(3e24, 3e26, 3), 0.3)


def test_a_shell_and_galactic_sources():
    exported(GalacticUnbeamed(emitters_type="protons", geometry="spherical_shell"))
    assert ask("[m.geometry, m.parameters.h_sh.val, m.get_beaming()]") == ["spherical_shell", 0.1, 1]
    source = GalacticBeamed()
    exported(source)
    assert_same_spectrum(source, THIN, 0.02)


def test_a_law_that_is_not_normalised():
    jet = Jet(electron_distribution="plc")
    jet.Norm_distr = False
    exported(jet)
    assert_same_spectrum(jet, THIN, 0.02)


def test_a_bad_file_leaves_the_earlier_export():
    Path("model.pkl").write_text("not a pickle")
    Path("model.json").write_text("earlier")
    command = [sys.executable, TOOLS / "export_from_jetset.py", "model.pkl", "model.json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 1 and "jetset cannot load it" in done.stderr and "Traceback" not in done.stderr
    assert Path("model.json").read_text() == "earlier"
